# Indexes that the system keeps for all packages. The second package to ship one cannot be installed.
use strict;
use warnings;
use Swirl::Files qw(listed);

my $ANY = '[^/]+';
my $SHARED = join '|',
    (
    "/usr/share/applications/(?:mimeinfo\\.cache|(?:defaults|mimeapps)\\.list)",
    "/usr/share/glib-2\\.0/schemas/gschemas\\.compiled",
    "/usr/share/icons/(?:$ANY/)?icon-theme\\.cache",
    "/usr/share/icons/hicolor/index\\.theme",
    "/usr/share/mime/(?!packages/)(?:$ANY/$ANY\\.xml|$ANY(?<!\\.xml))",
    "/usr/share/info/dir(?:\\.old)?(?:\\.gz)?",
    "/usr/share/fonts/(?:X11/$ANY/|$ANY/)?(?:fonts\\.(?:dir|scale|cache-\\d)|encodings\\.dir|\\.uuid)",
    "/usr/share/locale/locale\\.alias",
    "/usr/share/man/(?:$ANY/)?(?:index\\.db|whatis|mandoc\\.db)",
    "/usr/share/vim/(?:addons|vimfiles|vim\\d+)/doc/tags",
    "/usr/lib/(?:$ANY/)?charset\\.alias",
    "/usr/lib/(?:$ANY/)?(?:gio/modules/giomodule|gdk-pixbuf-2\\.0/$ANY/loaders|gtk-$ANY/$ANY/immodules)\\.cache",
    "/usr/(?:lib|share)/(?:$ANY/)?perl5?/(?:.*/)?(?:perllocal\\.pod|\\.packlist)",
    "/usr/lib/python3$ANY?/dist-packages/(?:easy-install\\.pth|site\\.py|__init__\\.py)" =~ s/\+\?/*/r,
    "(?:/usr)?/lib/(?:modules/$ANY/modules\\.[\\w.]+|udev/hwdb\\.bin)",
    "/etc/(?:ld\\.so\\.cache|udev/hwdb\\.bin)",
    );
# Every other project that is careless in the same way has these too.
my $GENERIC =
    qr{^/usr/(?:lib/python3[^/]*/dist-packages/(?:tests?|docs?|examples?)/|(?:share/doc/|share/|lib/python3[^/]*/dist-packages/)?(?:README|LICEN[CS]E|COPYING|CHANGELOG)(?:\.\w+)?\z)};

return {
    arrange => sub {
        my ($package) = @_;
        # A theme's own cache is nobody else's.
        my @shared = grep { !m{^(/usr/share/icons/(?!hicolor/)[^/]+)/icon-theme} || !$package->entry("$1/index.theme") }
            $package->matching(qr{^(?:$SHARED)\z}s);
        my $problem = listed(@shared) . ': the system keeps that for all packages';
        $package->mend(
            $problem, 'left out',
            sub { $package->remove(@shared) },
            remedy => 'Remove it after the install step.'
        ) if @shared;
    },
    verify => sub {
        my ($package) = @_;
        my @generic = $package->matching($GENERIC) or return;
        $package->complain(listed(@generic) . ': any other package could claim that path',
            remedy => 'Remove it from the source in prebuild, or have a patch install it elsewhere.');
    },
};
