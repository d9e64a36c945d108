# A library path into the build directory finds nothing, or whatever somebody puts there later.
use strict;
use warnings;
use Swirl::Files qw(listed);

return {
    arrange => sub {
        my ($package) = @_;
        return if $package->is_as_published;
        my $top = $Swirl::Build::TOP;
        my @faulty = grep {
            my $elf = $package->elf($_);
            $elf && grep { index($_, $top) == 0 } $elf->search_path
        } $package->files;
        return if !@faulty;
        my $repair = sub {
            for my $file (@faulty) {
                my $elf = $file->{elf}[0];
                my @kept = grep { index($_, $top) != 0 }
                    map { s{^\Q$top\E/(?:\Q$package->{root}\E|debian/tmp)(?=/)}{}r } $elf->search_path;
                # Only the start is overwritten, as the linker may have let another name share the string's end.
                my ($content, $path) = ($package->text($file->{path}), join(':', @kept) . "\0");
                substr $content, $elf->{path_offset}, length $path, $path;
                $package->rewrite($file, $content);
            }
        };
        my $problem = listed(map { $_->{path} } @faulty) . ': the library path leads into the build directory';
        $package->mend($problem, 'that part is taken out', $repair, remedy => 'Link without it.');
    },
};
