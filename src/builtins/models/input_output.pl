% Text, streams and messages.

term_to_atom(T, A) :- ( var(A), '$atomic'(A) ; nonvar(A), '$ground'(A), '$any'(T) ).
term_string(T, S) :- term_to_atom(T, S).
term_string(T, S, Options) :- ( var(S), '$portray'(T), '$atomic'(S) ; nonvar(S), '$ground'(S), '$any'(T-Options) ).

% A stream, or a term such as atom(A) or codes(Codes, Tail) that receives the output.
'$sink'(S) :- ( '$ground'(S) ; ( S = codes(Text, Tail) ; S = chars(Text, Tail) ), '$text'(Text, Tail) ).
with_output_to(Sink, G) :- call(G), '$sink'(Sink).
normalize_space(Sink, _) :- '$sink'(Sink).
format_time(Sink, _, _) :- '$sink'(Sink).
format(_, Args) :- '$portray'(Args).
format(Sink, _, Args) :- '$portray'(Args), '$sink'(Sink).
ansi_format(_, _, Args) :- '$portray'(Args).
debug(_, _, Args) :- '$portray'(Args).

'$portray'(T) :- '$part'(P, T), '$call_later'(user:portray(P)).
print(T) :- '$portray'(T).
print(_, T) :- '$portray'(T).
write_term(T, _) :- '$portray'(T).
write_term(_, T, _) :- '$portray'(T).
portray_clause(T) :- '$portray'(T).
portray_clause(_, T) :- '$portray'(T).
portray_clause(_, T, _) :- '$portray'(T).
print_term(T, _) :- '$portray'(T).
writef(_, Args) :- '$portray'(Args).
listing :- '$portray'(_).
listing(_) :- '$portray'(_).
listing(_, _) :- '$portray'(_).
print_message_lines(_, _, Lines) :- '$portray'(Lines).
print_message(_, _) :- '$message'.
message_to_string(_, _) :- '$message'.
'$message' :-
    '$portray'(_),
    '$call_later'(user:message_hook(_, _, _)),
    '$call_later'(prolog:message(_, _, _)),
    '$call_later'(prolog:error_message(_, _, _)).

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
