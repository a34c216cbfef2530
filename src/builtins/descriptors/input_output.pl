% Text, streams and messages.

%: nl ttynl ttyflush flush_output at_end_of_stream seen told | .
%: nl flush_output at_end_of_stream format put ttyput skip put_char put_code | g B
%: write writeq writeln write_canonical display displayq writef | -
%: write writeq writeln write_canonical display | g- B-
%: write_length | -a-
%: tab | - G
%: tab | g- BG
%: put skip put_char put_code char_conversion | gg BB
%: put_byte | a B
%: put_byte | ga BB
%: get get0 get_code get_byte peek_code peek_byte | a gives=i
%: ttyget ttyget0 get_single_char | a
%: get get0 get_code get_byte peek_code peek_byte | ga B- gives=-i
%: get_char peek_char | a names gives=a
%: get_char peek_char | ga B- names gives=-a
%: peek_string | gaa BB-
%: read | ? names
%: read | g? B- names
%: read_term | ?? names
%: read_term read_clause | g?? B-- names
%: read_line_to_codes read_stream_to_codes | gg B-
%: read_line_to_string | ga B-
%: read_string | gaa B--
%: read_string | gggaa BBB--
%: read_file_to_string | ga-
%: read_file_to_terms | g?? names
%: readln | g names
%: prompt | aa names
%: prompt1 | g
%: op | aag BBB
%: current_op | aal names
%: current_char_conversion | gg names

%: term_to_atom term_string | -- names
term_to_atom(T, A) :- ( var(A), '$atomic'(A) ; nonvar(A), '$ground'(A), '$any'(T) ).
%: term_string | --- names
term_string(T, S, Options) :- ( var(S), '$portray', '$atomic'(S) ; nonvar(S), '$ground'(S), '$any'(T-Options) ).

% A stream, or a term such as atom(A) or codes(Codes, Tail) that receives the output.
%: $sink | - pure
'$sink'(S) :-
    (   ground(S) -> true
    ;   ( S = atom(Text) ; S = string(Text) ; S = codes(Text) ; S = chars(Text) ), '$ground'(Text)
    ;   ( S = codes(Text, Tail) ; S = chars(Text, Tail) ), '$text'(Text, Tail)
    ).
%: with_output_to | -0 BB names
with_output_to(Sink, G) :- call(G), '$sink'(Sink).
%: normalize_space | -g -B names
normalize_space(Sink, _) :- '$sink'(Sink).
%: format_time | -gl names
format_time(Sink, _, _) :- '$sink'(Sink).
%: format | g: B-
format(Text, Arguments) :- '$format'(Text, Arguments).
%: format | -g: BB- names
format(Sink, Text, Arguments) :- '$format'(Text, Arguments), '$sink'(Sink).
%: ansi_format | -g:
ansi_format(_, Text, Arguments) :- '$format'(Text, Arguments).
%: debug | --:
debug(_, Text, Arguments) :- '$format'(Text, Arguments), '$message'.
%: $format | -:
'$format'(Text, Arguments) :- '$portray', ( '$formats_goals'(Text, Arguments), fail ; true ).

% A message is turned into formats and their arguments, by the system's rules or by the program's.
%: $format_any | .
'$format_any' :- '$any'(Text-Arguments), '$format'(Text, Arguments).

%: $portray | .
'$portray' :- '$hook'(portray(_)).
%: print portray_clause | -
print(_) :- '$portray'.
%: print portray_clause | g- B-
print(_, _) :- '$portray'.
%: write_term | -- -B
write_term(_, _) :- '$option_goal'(portray_goal), '$portray'.
%: write_term | g-- B-B
write_term(_, _, _) :- '$option_goal'(portray_goal), '$portray'.
%: portray_clause | g--
portray_clause(_, _, Options) :- '$option_goal'(portray_goal), '$linear'(Options), '$portray'.
%: print_term | --
print_term(_, Options) :- '$option_goal'(portray_goal), '$linear'(Options), '$portray'.
%: writef | --
writef(_, _) :- '$portray'.
%: listing | .
listing :- '$portray'.
%: listing | h
listing(_) :- '$portray'.
%: listing | h-
listing(_, _) :- '$portray'.
%: print_message_lines | ??? names
print_message_lines(_, _, _) :- '$format_any'.
%: print_message | --
print_message(_, _) :- '$message'.
%: message_to_string | -a
message_to_string(_, _) :- '$message'.
%: $message | .
'$message' :- '$format_any', '$hook'(message_hook(_, _, _)), '$hook'(message(_, _, _)), '$hook'(error_message(_, _, _)).

% The end of the file may close the list.
%: $codes | -- pure
'$codes'(Codes, Tail) :- '$text'(Codes, Tail), ( true ; Tail = [] ).
%: read_line_to_codes read_stream_to_codes read_pending_codes | g-- B--
read_line_to_codes(_, Codes, Tail) :- '$codes'(Codes, Tail).
%: read_file_to_codes | g--
read_file_to_codes(_, Codes, Options) :- ( '$ground'(Codes) ; member(tail(Tail), Options), '$text'(Codes, Tail) ).
%: prolog_to_os_filename | -- names
prolog_to_os_filename(A, B) :- ( A = B ; '$ground'(A-B) ).
% The options come second or third.
%: absolute_file_name | --- names
absolute_file_name(_, A, B) :- ( '$atomic'(B) ; nonvar(B), '$atomic'(A) ).
%: stream_position_data | g-- pure names
stream_position_data(_, Position, V) :- '$linear'(Position), '$part'(V, Position).
