% Streams and files.

%: file_search_path prolog_file_type | ?? names shared
%: library_directory | ? names shared
% A file such as library(lists) is looked for by these, which may be rules.
%: $find_file | .
'$find_file' :- '$hook'(file_search_path(_, _)), '$hook'(library_directory(_)), '$hook'(prolog_file_type(_, _)).
%: open | gag BB- takes=-a- gives=--m det=--N
%: open | gag- BB-- takes=-a-- gives=--m- det=--N-
%: close set_input set_output | g B takes=m det
%: see tell append delete_file | g B det
%: exists_file exists_directory delete_directory | g B semidet
%: make_directory | g B det
%: chdir | g B semidet
%: close | g- B- takes=m- det
%: seeing telling current_input current_output open_null_stream | g gives=m det=N
%: open_string | gg B- takes=t- gives=-m det=-N
%: new_memory_file free_memory_file | a semidet
%: open_memory_file | aag BB- semidet
%: open_memory_file | aag- BB-- semidet
%: memory_file_to_atom | aa B- names gives=-a semidet
%: memory_file_to_string | aa B- takes=-? gives=-s semidet
%: size_memory_file | aa B- gives=-i semidet
%: memory_file_to_codes | ag B- gives=-I semidet
%: atom_to_memory_file | ga B- semidet
%: stream_property | gg names
%: current_stream | ggg names
%: set_stream set_stream_position | g- BB semidet
%: seek | gaaa BBB- takes=mi-- gives=---i semidet
%: line_count line_position character_count byte_count | ga B- takes=m- gives=-i semidet
%: size_file | ga B- gives=-i semidet
%: time_file | ga B- gives=-n semidet
%: copy_stream_data | gg BB semidet
%: copy_stream_data | gga BBB semidet
%: stream_pair | lll semidet
%: set_prolog_IO | ggg semidet
%: wait_for_input | -g- semidet
%: tty_size | aa semidet
%: fileerrors nofileerrors | . semidet
%: make_directory_path | - semidet
%: delete_directory_and_contents | - B semidet
%: exists_source | - B asks semidet
exists_source(_) :- '$find_file'.
%: access_file rename_file same_file | -- BB semidet
%: copy_file | -- semidet
%: absolute_file_name | -a B- names takes=-? gives=-a semidet
absolute_file_name(_, _) :- '$find_file'.
%: expand_file_name directory_files | gg B- names gives=-A semidet
%: working_directory | ag names takes=?? gives=a- semidet
%: tmp_file | ga B- names takes=-? gives=-a semidet
%: tmp_file_stream | agl names semidet
%: file_base_name file_directory_name | ga B- pure names takes=-? gives=-a det=-N
%: file_name_extension | ggg BB-|--B pure names semidet
%: directory_file_path | ggg pure names takes=??? gives=aaa semidet
%: is_absolute_file_name | - B pure semidet
