# A command that is a link needs an executable behind it. dh_fixperms takes the bit from names such as *.js.
use strict;
use warnings;
use Swirl::Permissions;

return {
    verify => sub {
        my ($package) = @_;
        for my $file (grep { !($_->{mode} & oct 111) && $package->start($_) =~ /^(?:#!|\x7fELF)/ } $package->commands) {
            next if Swirl::Permissions::is_granted($file->{path});
            $package->mend(
                "$file->{path} is a command, but not executable",
                'now it is',
                sub { $package->set_mode($file, oct 755) },
                add => ['PERMISSIONS', "0755 $file->{path}"]
            );
        }
    },
};
