% Arithmetic and random numbers.

%: is | a- -G pure evaluates gives=*- det=N-
%: =:= =\= < > =< >= | -- GG pure evaluates semidet
%: succ | aa B-|-B pure gives=ii takes=ii det=BN semidet
%: plus | aaa BB-|B-B|-BB pure gives=nnn det=BBN|BNB|NBB takes=nnn
%: between | aaa BB- pure gives=--i takes=iki semidet=--B
%: succ_or_zero | aa pure semidet
%: abs | -a G- pure evaluates det=-N gives=-n
%: divmod nth_integer_root_and_remainder | aaaa BB-- pure gives=iiii semidet
%: float_class | aa B- pure names gives=-a det=-N
%: float_parts | aaaa pure semidet
%: current_arithmetic_function | l names
%: random | a gives=f det=N
%: random | aaa BB- gives=nnn semidet
%: random_between | aaa BB- gives=--i takes=ii- semidet
%: set_random | - B semidet
%: getrand | g semidet
%: setrand maybe | - B semidet
%: maybe | . semidet
%: randset randseq | ggg BB- gives=--l semidet
