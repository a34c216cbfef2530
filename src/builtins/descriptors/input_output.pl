% Text, streams and messages.

%: nl ttynl ttyflush flush_output seen told | . det
%: at_end_of_stream | . semidet
%: nl flush_output | g B takes=m det
%: at_end_of_stream | g B takes=m semidet
%: format put put_char put_code | g B det
%: ttyput skip | g B semidet
%: write writeq writeln write_canonical display | - det
%: displayq | - semidet
%: writef | -
%: write writeq writeln write_canonical | g- B- takes=m- det
%: display | g- B- semidet
%: write_length | -a- --B semidet
write_length(_, _, _) :- '$portray'.
%: tab | - G det
%: tab | g- BG takes=m- det
%: put put_char put_code | gg BB takes=m- det
%: skip char_conversion | gg BB semidet
%: put_byte | a B takes=i det
%: put_byte | ga BB takes=m- det
%: get get0 get_code get_byte peek_code peek_byte | a gives=i det=N
%: ttyget ttyget0 get_single_char | a gives=i det=N
%: get get0 get_code get_byte peek_code peek_byte | ga B- gives=-i takes=m- det=-N
%: get_char peek_char | a names gives=a det=N
%: get_char peek_char | ga B- names gives=-a takes=m- det=-N
%: peek_string | gaa BB- takes=mi- gives=--s det=--N
%: read | ? names det=N
%: read | g? B- names takes=m- det=-N
%: read_term | ?? -B names semidet
read_term(_, _) :- '$read_messages'.
%: read_term | g?? B-- names takes=m-- semidet
read_term(_, _, _) :- '$read_messages'.
%: read_clause | g?? B-- names takes=m-- semidet
read_clause(_, _, _) :- '$message', '$hook'(comment_hook(_, _, _)).
% The options syntax_errors/1 and singletons/1 can ask for messages.
%: $read_messages | .
'$read_messages' :- ( ( '$mentioned'(syntax_errors) ; '$mentioned'(singletons) ), '$message', fail ; true ).
%: read_line_to_codes | gg B- takes=m- det=-N
%: read_stream_to_codes | gg B- takes=m- gives=-I det=-N
%: read_line_to_string | ga B- takes=m- det=-N
%: read_string | gaa B-- takes=m-? gives=-is semidet
%: read_string | gggaa BBB-- takes=m---? gives=---is det=---NN
%: read_file_to_string | ga- gives=-s- det=-N-
read_file_to_string(_, _, _) :- '$find_file'.
%: read_file_to_terms | g?? names semidet
read_file_to_terms(_, _, _) :- '$find_file', '$read_messages'.
%: readln | g names
%: prompt | aa names semidet
%: prompt1 | g B semidet
%: op | aag BBB takes=ia- det
%: current_op | aal names gives=ia-
%: current_char_conversion | gg names

%: term_to_atom | -- names takes=-? gives=-a det=-N
term_to_atom(T, A) :- ( var(A), '$atomic'(A) ; nonvar(A), '$ground'(A), '$any'(T) ).
%: term_string | -- names takes=-? gives=-s det=-N
term_string(T, A) :- ( var(A), '$atomic'(A) ; nonvar(A), '$ground'(A), '$any'(T) ).
%: term_string | --- --B names takes=-?- gives=-s- semidet
term_string(T, S, Options) :- ( var(S), '$portray', '$atomic'(S) ; nonvar(S), '$ground'(S), '$any'(T-Options) ).

% A stream, or a term such as atom(A) or codes(Codes, Tail) that receives the output.
%: $sink | - pure
'$sink'(S) :-
    (   ground(S) -> true
    ;   ( S = atom(Text) ; S = string(Text) ; S = codes(Text) ; S = chars(Text) ), '$ground'(Text)
    ;   ( S = codes(Text, Tail) ; S = chars(Text, Tail) ), '$text'(Text, Tail)
    ).
%: with_output_to | -0 BB names semidet
with_output_to(Sink, G) :- call(G), '$sink'(Sink).
%: normalize_space | -g -B names semidet
normalize_space(Sink, _) :- '$sink'(Sink).
%: format_time | -gl -BB names semidet
format_time(Sink, _, _) :- '$sink'(Sink).
%: format | g: B- det
format(Text, Arguments) :- '$format'(Text, Arguments).
%: format | -g: BB- names semidet
format(Sink, Text, Arguments) :- '$format'(Text, Arguments), '$sink'(Sink).
%: ansi_format | -g: semidet
ansi_format(_, Text, Arguments) :- '$hook'(console_color(_, _)), '$format'(Text, Arguments).
% The topic is unified with one that is switched on.
%: debug | ?-: semidet
debug(_, Text, Arguments) :- '$format'(Text, Arguments), '$message', '$hook'(debug_print_hook(_, _, _)).
%: format_predicate | -0 semidet
format_predicate(_, Head) :- '$call_later'(Head).
%: $format | -:
'$format'(Text, Arguments) :- '$portray', ( '$formats_goals'(Text, Arguments), fail ; true ).

% A message is turned into formats and their arguments, by the system's rules or by the program's.
%: $format_any | .
'$format_any' :- '$formatted'(Arguments), '$portray', ( '$formats_any_goal', '$call_one_of'(Arguments), fail ; true ).
% The arguments are goals only if the text has the directive ~@.
%: $call_formatted | -:
'$call_formatted'(Text, Arguments) :- '$goals_to_format'(Text, Arguments, Goals), '$call_one_of'(Goals).
%: $call_one_of | :
'$call_one_of'(Goals) :- strip_module(Goals, M, Plain), ( member(G, Plain) ; '$unlisted'(Plain, G) ), call(M:G).
% One argument need not be in a list.
%: $unlisted | -- pure flows
'$unlisted'(Term, Same) :- Term \= [_|_], Same = Term.
%: $goals_to_format | --- pure flows
'$goals_to_format'(_, Arguments, Goals) :- Goals = Arguments.
% What the program writes beside such a text, in one term.
%: $formatted | ? flows

% Write options also come from format's ~W and from the flag print_write_options.
%: $portray | .
'$portray' :- '$option_goal'(portray_goal), '$hook'(portray(_)), '$hook'(attr_portray_hook(_, _)).
%: print portray_clause | - det
print(_) :- '$portray'.
%: print | g- B- takes=m- det
print(_, _) :- '$portray'.
%: portray_clause | g- B- semidet
portray_clause(_, _) :- '$portray'.
%: write_term | -- -B det
write_term(_, _) :- '$portray'.
%: write_term | g-- B-B takes=m-- det
write_term(_, _, _) :- '$portray'.
%: portray_clause | g-- semidet
portray_clause(_, _, Options) :- '$linear'(Options), '$portray'.
%: print_term | --
print_term(_, Options) :- '$hook'(attribute_goals(_, _, _)), '$linear'(Options), '$portray'.
%: writef | --
writef(_, _) :- '$portray'.
%: listing | .
listing :- '$portray'.
%: listing | h
listing(_) :- '$hook'(locate_clauses(_, _)), '$portray'.
%: listing | h-
listing(_, _) :- '$hook'(locate_clauses(_, _)), '$portray'.
%: print_message_lines | ??? names
print_message_lines(_, _, _) :- '$format_any'.
% The rules and hooks that match a message leave their bindings in it.
%: print_message | ?? semidet
print_message(_, Message) :- ( Message = format(Text, Arguments), '$format'(Text, Arguments), fail ; '$message' ).
%: message_to_string | ?a
message_to_string(_, _) :- '$message'.
%: $message | .
'$message' :-
    '$format_any', '$hook'(message_hook(_, _, _)), '$hook'(thread_message_hook(_, _, _)),
    '$hook'(message(_, _, _)), '$hook'(message(_, _, _, _)), '$hook'(error_message(_, _, _)),
    '$hook'(message_property(_, _)), '$hook'(message_context(_, _, _)), '$hook'(message_location(_, _, _)).

% The end of the file may close the list.
%: $codes | -- pure
'$codes'(Codes, Tail) :- '$text'(Codes, Tail), ( true ; Tail = [] ).
%: read_line_to_codes read_stream_to_codes read_pending_codes | g-- B-- semidet
read_line_to_codes(_, Codes, Tail) :- '$codes'(Codes, Tail).
% The tail may be given as tail(Tail) or as tail = Tail.
%: read_file_to_codes | g-l semidet
read_file_to_codes(_, Codes, Options) :-
    '$find_file', ( '$ground'(Codes) ; '$part'(Tail, Options), '$text'(Codes, Tail) ).
%: prolog_to_os_filename | -- names semidet
prolog_to_os_filename(A, B) :- ( A = B ; '$ground'(A-B) ).
% The options come second or third.
%: absolute_file_name | --- B-- names
absolute_file_name(_, A, B) :- '$find_file', ( '$atomic'(B) ; nonvar(B), '$atomic'(A) ).
%: stream_position_data | g-- pure names
stream_position_data(_, Position, V) :- '$linear'(Position), '$part'(V, Position).
