import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatDescription, parseDescription } from '../../src/debian/description.js';
import { isPackageName, toPackageName } from '../../src/debian/package-name.js';
import { Paragraph } from '../../src/debian/paragraphs.js';
import { parseRelations } from '../../src/debian/relations.js';
import { compareVersions, debianVersion } from '../../src/debian/version.js';
import { formatChecksums, parseChecksums } from '../../src/source/checksums.js';
import { quoteWord, splitWords } from '../../src/text/shell-words.js';
import { sh, temporaryDirectory, writeFiles } from '../support/tree.js';

// Sampled, so that one call of the oracle can judge them all.
const sample = (arbitrary, count = 300) => fc.sample(arbitrary, { seed: 20261220, numRuns: count });
const text = (units, options = {}) => fc.string({ unit: fc.constantFrom(...units), ...options });
const perl = (script, input) =>
  JSON.parse(
    sh(['perl', '-MJSON::PP', '-e', `local $/; my $in = JSON::PP->new->decode(<STDIN>); ${script}`], {
      input: JSON.stringify(input),
    }),
  );

describe('versions', () => {
  test.each([
    ['v1.2.3', '1.2.3'],
    ['2.0-rc1', '2.0~rc1'],
    ['2.0_beta2', '2.0~beta2'],
    ['1.0-alpha', '1.0~alpha'],
    ['1.0-PRE.3', '1.0~pre.3'],
    ['v2.0rc1', '2.0~rc1'],
    ['2024-01-05', '2024.01.05'],
    ['release-1_2', '1.2'],
    ['1.0-prefix', '1.0.prefix'],
    ['2.0rc1', '2.0rc1'],
    ['1.0~git1+x', '1.0~git1+x'],
  ])('%s becomes %s', (typed, valid) => expect(debianVersion(typed)).toBe(valid));

  test.each(['latest', 'abc1234', '1:2', '1/2', '1 2', ''])('%j is refused', (typed) =>
    expect(() => debianVersion(typed)).toThrow('cannot be made'),
  );

  test('dpkg accepts whatever is made valid, and making it valid again changes nothing', () => {
    const typed = fc
      .tuple(fc.constantFrom('1', 'v2', 'r30'), text([...'019.-_+~a', 'rc', 'beta']))
      .map((parts) => parts.join(''));
    const valid = sample(typed).map(debianVersion);
    sh('while read -r v; do dpkg --validate-version "$v+swirl1"; done', { input: `${valid.join('\n')}\n` });
    expect(valid.filter((version) => version.includes('-'))).toEqual([]);
    expect(valid.map(debianVersion)).toEqual(valid);
  });

  test('are ordered as dpkg orders them', () => {
    const part = text([...'0019.+~aZ', '99999999999999999999'], { maxLength: 4 });
    const version = fc
      .tuple(fc.constantFrom('', '', '0:', '1:'), part, fc.option(part))
      .map(([epoch, rest, revision]) => `${epoch}1${rest}${revision === null ? '' : `-0${revision}`}`);
    const claims = sample(fc.tuple(version, version), 600).map(
      ([a, b]) => `${a} ${['lt', 'eq', 'gt'][compareVersions(a, b) + 1]} ${b}\n`,
    );
    expect(
      sh('while read -r a op b; do dpkg --compare-versions "$a" $op "$b" || echo "$a $op $b"; done', {
        input: claims.join(''),
      }),
    ).toBe('');
  });
});

describe('relations', () => {
  test.each([
    ['\n\tfoo\n\n  bar (>= 1.0)\n', ['foo', 'bar (>= 1.0)']],
    ['foo, bar,\nbaz,', ['foo', 'bar', 'baz']],
    ['foo bar  baz', ['foo', 'bar', 'baz']],
    ['foo>=1.0 bar > 2 baz(=3)', ['foo (>= 1.0)', 'bar (>> 2)', 'baz (= 3)']],
    ['foo |\n bar # either\n# none\n', ['foo | bar']],
    ['${python3:Depends}\nfoo (= ${binary:Version})', ['${python3:Depends}', 'foo (= ${binary:Version})']],
    ['foo:native [!i386] <!nocheck> libstdc++6', ['foo:native [!i386] <!nocheck>', 'libstdc++6']],
  ])('%j', (typed, relations) => expect(parseRelations(typed)).toEqual(relations));

  test.each(['foo (>= )', 'foo |', 'foo 1.0', 'Essential: yes', 'foo_bar', 'foo (>= 1'])('%j is refused', (typed) =>
    expect(() => parseRelations(typed)).toThrow('cannot be read'),
  );

  test("mean to dpkg's parser what the typed text means to it", () => {
    const gap = fc.constantFrom('', ' ', '  ');
    const name = text([...'ab1+.-'], { minLength: 1, maxLength: 5 }).map((rest) => `p${rest}`);
    const version = fc
      .tuple(gap, fc.constantFrom('<<', '<=', '=', '>=', '>>'), gap, fc.constantFrom('1', '2:1.0~a-1'))
      .map(([a, op, b, v]) => `${a}(${op}${b}${v})`);
    const alternative = fc
      .tuple(
        name,
        fc.constantFrom('', ':any'),
        fc.option(version),
        fc.constantFrom('', ' [amd64  i386]'),
        fc.constantFrom('', ' <!nocheck>'),
      )
      .map((parts) => parts.join(''));
    const lists = sample(
      fc.array(
        fc.array(alternative, { minLength: 1, maxLength: 3 }).map((all) => all.join(' | ')),
        { minLength: 1, maxLength: 4 },
      ),
    );
    const canonical = (fields) =>
      perl('use Dpkg::Deps; print encode_json([map { deps_parse($_, build_dep => 1)->output } @$in])', fields);
    expect(lists.map((list) => parseRelations(list.join('\n\t')).join(', '))).toEqual(
      canonical(lists.map((list) => list.join(', '))),
    );
  });
});

test('a description reaches a package as it was written, and adds no field', () => {
  const units = [...'a \n\t.\\"\'$%#:{}é日', '${misc:Depends}', '${}', '\nDepends: x', '\r', '\n\n'];
  const descriptions = sample(text(units, { minLength: 1, maxLength: 14 }))
    .map(parseDescription)
    .filter(Boolean);
  const files = descriptions.map((description) =>
    String(new Paragraph({ Package: 'p', Description: formatDescription(description) })),
  );
  const parsed = perl(
    `use Dpkg::Control; use Dpkg::Substvars; print JSON::PP->new->encode([map { open my $f, '<', \\$_; local $/ = "\\n";
       my $c = Dpkg::Control->new; $c->parse($f, 'x'); $c->apply_substvars(Dpkg::Substvars->new); +{%$c} } @$in])`,
    files,
  );
  expect(parsed).toEqual(
    descriptions.map(({ synopsis, body }) => ({ Package: 'p', Description: [synopsis, ...body].join('\n') })),
  );
  expect(descriptions.length).toBeGreaterThan(200);
});

test('checksum files agree with sha512sum, in both directions', () => {
  const names = [...new Set(sample(text([...'ab ()=\\*é-'], { maxLength: 6 }), 80).map((middle) => `f${middle}z`))];
  const cwd = writeFiles(temporaryDirectory(), Object.fromEntries(names.map((name) => [name, name])));
  const tagged = sh('sha512sum --tag -- *', { cwd, env: { LC_ALL: 'C' } });
  const checksums = parseChecksums(tagged, 'checksum');
  expect([...checksums.keys()].sort()).toEqual(names.sort());
  expect(parseChecksums(sh('sha512sum -- *', { cwd }), 'checksum')).toEqual(checksums);
  expect(parseChecksums(sh('sha512sum --binary -- *', { cwd }), 'checksum')).toEqual(checksums);
  expect(formatChecksums(checksums)).toBe(`${tagged}\n`);
});

test('quoted words come back the same from dash and from our own reader', () => {
  const words = sample(text([...'a \'"\\$`*\n;é']));
  const line = words.map(quoteWord).join(' ');
  expect(sh(`printf '%s\\0' ${line}`).split('\0').slice(0, -1)).toEqual(words);
  expect(splitWords(line)).toEqual(words);
});

test('any text gives a valid package name', () => {
  expect(sample(fc.string({ unit: 'grapheme' })).filter((name) => !isPackageName(toPackageName(name)))).toEqual([]);
});
