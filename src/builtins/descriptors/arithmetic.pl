% Arithmetic and random numbers.

%: is | a- -G pure evaluates gives=*-
%: =:= =\= < > =< >= | -- GG pure evaluates
%: succ | aa B-|-B pure gives=ii
%: plus | aaa BB-|B-B|-BB pure gives=nnn
%: between | aaa BB- pure gives=--i
%: succ_or_zero | aa pure
%: abs | -a G- pure evaluates
%: divmod nth_integer_root_and_remainder | aaaa BB-- pure
%: float_class | aa B- pure names
%: float_parts | aaaa pure
%: current_arithmetic_function | l names
%: random | a
%: random | aaa BB-
%: random_between | aaa BB- gives=--i
%: set_random | - B
%: getrand | g
%: setrand maybe | - B
%: maybe | .
%: randset randseq | ggg BB-
