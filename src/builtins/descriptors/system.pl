% Flags, time, debugging and errors.

%: current_prolog_flag | l? names asks
%: prolog_flag | l? names
%: prolog_flag | l?- names
%: set_prolog_flag | g- B-
%: create_prolog_flag | g-- B--
%: style_check | l B names
%: unknown | ll names
%: garbage_collect garbage_collect_atoms garbage_collect_clauses trim_stacks trace notrace debug nodebug | .
%: debugging nospyall | .
%: statistics | .
statistics :- '$message'.
%: statistics | ag B-
%: set_prolog_stack | l?
%: get_time prolog_current_frame prolog_current_choice | a
%: prolog_cut_to | a B
%: deterministic | a names
%: prolog_frame_attribute | aa? BB- names
%: setlocale | aaa names
%: debugging | ?a names
%: sleep | - G
%: stamp_date_time | ggg B-- names
%: date_time_stamp | la B- names
%: getenv | ga B- names
% Its source evaluates a default by a goal that cannot be followed.
%: setting | ?? names
%: setenv | gg BB
%: unsetenv shell | g B
%: shell | ga B-
%: spy nospy debug nodebug | -
spy(_) :- '$message'.
% ?(Port) asks for a port that is set.
%: leash visible | l B
%: backtrace | g
%: debugging | ? names
%: instantiation_error uninstantiation_error syntax_error resource_error representation_error | - pure never
%: type_error domain_error existence_error | -- pure never
%: existence_error permission_error | --- pure never
