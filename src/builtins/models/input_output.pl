% Text, streams and messages.

term_to_atom(T, A) :- ( var(A), '$atomic'(A) ; nonvar(A), '$ground'(A), '$any'(T) ).
term_string(T, S) :- term_to_atom(T, S).
term_string(T, S, Options) :- ( var(S), '$portray', '$atomic'(S) ; nonvar(S), '$ground'(S), '$any'(T-Options) ).

% A stream, or a term such as atom(A) or codes(Codes, Tail) that receives the output.
'$sink'(S) :-
    (   ground(S) -> true
    ;   ( S = atom(Text) ; S = string(Text) ; S = codes(Text) ; S = chars(Text) ), '$ground'(Text)
    ;   ( S = codes(Text, Tail) ; S = chars(Text, Tail) ), '$text'(Text, Tail)
    ).
with_output_to(Sink, G) :- call(G), '$sink'(Sink).
normalize_space(Sink, _) :- '$sink'(Sink).
format_time(Sink, _, _) :- '$sink'(Sink).
format(Text, Arguments) :- '$format'(Text, Arguments).
format(Sink, Text, Arguments) :- '$format'(Text, Arguments), '$sink'(Sink).
ansi_format(_, Text, Arguments) :- '$format'(Text, Arguments).
debug(_, Text, Arguments) :- '$format'(Text, Arguments).
'$format'(Text, Arguments) :- '$portray', ( '$formats_goals'(Text, Arguments), fail ; true ).

'$portray' :- '$hook'(portray(_)).
print(_) :- '$portray'.
print(_, _) :- '$portray'.
write_term(_, _) :- '$option_goal'(portray_goal), '$portray'.
write_term(_, _, _) :- '$option_goal'(portray_goal), '$portray'.
portray_clause(_) :- '$portray'.
portray_clause(_, _) :- '$portray'.
portray_clause(_, _, Options) :- '$option_goal'(portray_goal), '$linear'(Options), '$portray'.
print_term(_, Options) :- '$option_goal'(portray_goal), '$linear'(Options), '$portray'.
writef(_, _) :- '$portray'.
listing :- '$portray'.
listing(_) :- '$portray'.
listing(_, _) :- '$portray'.
print_message_lines(_, _, _) :- '$portray'.
print_message(_, _) :- '$message'.
message_to_string(_, _) :- '$message'.
'$message' :- '$portray', '$hook'(message_hook(_, _, _)), '$hook'(message(_, _, _)), '$hook'(error_message(_, _, _)).

% The end of the file may close the list.
'$codes'(Codes, Tail) :- '$text'(Codes, Tail), ( true ; Tail = [] ).
read_line_to_codes(_, Codes, Tail) :- '$codes'(Codes, Tail).
read_stream_to_codes(_, Codes, Tail) :- '$codes'(Codes, Tail).
read_pending_codes(_, Codes, Tail) :- '$codes'(Codes, Tail).
read_file_to_codes(_, Codes, Options) :- ( '$ground'(Codes) ; member(tail(Tail), Options), '$text'(Codes, Tail) ).
prolog_to_os_filename(A, B) :- ( A = B ; '$ground'(A-B) ).
% The options come second or third.
absolute_file_name(_, A, B) :- ( '$atomic'(B) ; nonvar(B), '$atomic'(A) ).
stream_position_data(_, Position, V) :- '$linear'(Position), '$part'(V, Position).
