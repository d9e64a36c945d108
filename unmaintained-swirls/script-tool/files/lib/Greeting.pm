package Greeting;
use strict;

sub say_it { print "Hello from Perl\n" }

1;
