# Fills a large hash table, and then looks up every key in another order.
use strict;
use warnings;

my $keys = 300_000;
my %table;
$table{"key$_"} = $_ for 0 .. $keys - 1;
my $sum = 0;
$sum += $table{"key" . $_ * 7919 % $keys} for 0 .. $keys - 1;
print "$sum\n";
