% Flags, time, debugging and errors.

%: current_prolog_flag | l? names asks semidet=B-
%: prolog_flag | l? names
%: prolog_flag | l?- names
%: set_prolog_flag | g- B- det
%: create_prolog_flag | g-- B-- semidet
%: style_check | l B names
%: unknown | ll names semidet
%: garbage_collect garbage_collect_atoms trim_stacks | . det
%: garbage_collect_clauses trace notrace debug nodebug | . semidet
%: debugging nospyall | . semidet
%: statistics | . det
statistics :- '$message'.
%: statistics | ag B- semidet
%: set_prolog_stack | l? semidet
%: get_time | a gives=f det=N
%: prolog_current_frame prolog_current_choice | a semidet
%: prolog_cut_to | a B cuts semidet
%: deterministic | a names semidet
%: prolog_frame_attribute | aa? BB- names semidet
%: setlocale | aaa names semidet
%: debugging | ?a names
%: sleep | - G det
%: stamp_date_time | ggg B-- names semidet
%: date_time_stamp | la B- names gives=-f semidet
%: getenv | ga B- names takes=-? gives=-a semidet
% Its source evaluates a default by a goal that cannot be followed.
%: setting | ?? names
%: setenv | gg BB det
%: unsetenv shell | g B semidet
%: shell | ga B- gives=-i semidet
%: spy nospy debug nodebug | - semidet
spy(_) :- '$message'.
% ?(Port) asks for a port that is set.
%: leash visible | l B semidet
%: backtrace | g semidet
%: debugging | ? names
%: instantiation_error uninstantiation_error syntax_error resource_error representation_error | - pure never
%: type_error domain_error existence_error | -- pure never
%: existence_error permission_error | --- pure never
