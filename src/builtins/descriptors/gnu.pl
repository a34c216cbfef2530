% GNU Prolog's finite-domain solver and global variables, for the dialect gnu alone. These follow its manual.

%: fd_labeling fd_labelingff | g B
%: fd_labeling | gl B-
%: fd_min fd_max fd_size | -a B-
%: fd_dom | -g B-
%: fd_max_integer fd_vector_max fd_set_vector_max | a
%: non_fd_var generic_var non_generic_var fd_has_extra_cstr fd_has_vector fd_use_vector | -

%: fd_domain_bool fd_all_different fd_prime fd_not_prime fd_at_least_one fd_at_most_one fd_only_one | -
fd_domain_bool(A) :- '$delay'(A).
%: #=# #\=# #<# #=<# #># #>=# #<=> #\<=> ## #\==> #\/\ #\\/ fd_domain fd_relation fd_relationc fd_cardinality | --
'#=#'(A, B) :- '$delay'(A-B).
%: fd_domain fd_element fd_element_var fd_atmost fd_atleast fd_exactly fd_cardinality | ---
fd_domain(A, B, C) :- '$delay'(f(A, B, C)).
%: fd_reified_in | ----
fd_reified_in(A, B, C, D) :- '$delay'(f(A, B, C, D)).
%: fd_minimize fd_maximize | 0-
fd_minimize(G, X) :- '$delay'(G-X), call(G).

%: g_assign g_assignb | -- B-
g_assign(_, Value) :- '$copy'(Value, Copy), '$escape'(_, Copy).
%: g_link | -- B-
g_link(_, Value) :- '$escape'(_, Value).
% The name may pick an element of an array.
%: g_read | -- B-
g_read(_, Value) :- '$recall'(_, Whole), '$part'(Value, Whole).
%: g_inc g_dec | - B
%: g_inc g_dec g_inco g_deco g_array_size g_set_bit g_reset_bit g_test_set_bit g_test_reset_bit | -a B-
%: g_inc g_dec | -aa B--

%: argument_counter cpu_time real_time user_time system_time set_seed | a
%: argument_list | g names
%: argument_value number_atom | aa names
%: for | aaa -BB pure
