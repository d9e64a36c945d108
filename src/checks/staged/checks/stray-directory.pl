# Places that are emptied at boot, belong to users, or are not part of a Debian system.
use strict;
use warnings;
use Swirl::Files qw(listed make_parents spew);
use Swirl::Permissions;

my $VOLATILE = qr{^/(?:run|var/(?:run|lock)|tmp|dev|proc|sys)(?:/|\z)};
my $USUAL =
    qr{^/(?:s?bin|boot|etc|lib\w*|opt|srv|var(?!/lib/pbuilder/)|usr/(?:s?bin|games|include|lib\w*|local|share|src|etc|var|[\w.]+-[\w.-]+))/};

return {
    arrange => sub {
        my ($package) = @_;
        my @volatile = map { $_->{path} } grep { $_->{path} =~ $VOLATILE } $package->entries;
        my @files = $package->matching($VOLATILE);
        if (@files) {
            $package->complain(listed(@files) . ': that place is emptied at boot',
                remedy => 'Install below /var/lib, or have the program make it.');
        }
        elsif (@volatile) {
            my @own = grep { m{^(?:/var)?/(?:run|lock)/[\w.@/-]+\z} } @volatile;
            my $replace = sub {
                my $lines = '';
                for my $entry (map { $package->entry($_) } @own) {
                    my $owner = Swirl::Permissions::owner($entry) =~ tr/:/ /r || 'root root';
                    $lines .= sprintf "d %s %04o %s\n",
                        $entry->{path} =~ s{^/var/run}{/run}r =~ s{^/var/lock}{/run/lock}r, $entry->{mode}, $owner;
                }
                $package->remove(reverse @volatile);
                my $list = $package->at("/usr/lib/tmpfiles.d/$package->{name}-directories.conf");
                make_parents($list), spew($list, $lines) if $lines;
            };
            my $cure = @own ? 'a tmpfiles.d file makes it instead' : 'left out';
            $package->mend(listed(@own ? @own : @volatile) . ': that place is emptied at boot',
                $cure, $replace, remedy => 'List it in debian/package.tmpfiles instead.');
        }
        my @stray = grep { $_ !~ $VOLATILE && $_ !~ $USUAL } $package->matching(qr{^/});
        $package->complain(
            listed(@stray) . ': a package has no business there',
            remedy => 'Install below /usr, /etc, /var or /opt.'
        ) if @stray;
    },
};
