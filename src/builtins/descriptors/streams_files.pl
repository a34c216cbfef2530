% Streams and files.

%: file_search_path prolog_file_type | ?? names shared
%: library_directory | ? names shared
% A file such as library(lists) is looked for by these, which may be rules.
%: $find_file | .
'$find_file' :- '$hook'(file_search_path(_, _)), '$hook'(library_directory(_)), '$hook'(prolog_file_type(_, _)).
%: open | gag BB-
%: open | gag- BB--
%: close see tell append set_input set_output exists_file exists_directory delete_file delete_directory | g B
%: make_directory chdir | g B
%: close | g- B-
%: seeing telling current_input current_output open_null_stream | g
%: open_string | gg B-
%: new_memory_file free_memory_file | a
%: open_memory_file | aag BB-
%: open_memory_file | aag- BB--
%: memory_file_to_atom | aa B- names gives=-a
%: memory_file_to_string size_memory_file | aa B-
%: memory_file_to_codes | ag B- gives=-I
%: atom_to_memory_file | ga B-
%: stream_property | gg names
%: current_stream | ggg names
%: set_stream set_stream_position | g- BB
%: seek | gaaa BBB-
%: line_count line_position character_count byte_count size_file time_file | ga B-
%: copy_stream_data | gg BB
%: copy_stream_data | gga BBB
%: stream_pair | lll
%: set_prolog_IO | ggg
%: wait_for_input | -g-
%: tty_size | aa
%: fileerrors nofileerrors | .
%: make_directory_path | -
%: delete_directory_and_contents | - B
%: exists_source | - B asks
exists_source(_) :- '$find_file'.
%: access_file rename_file same_file | -- BB
%: copy_file | --
%: absolute_file_name | -a B- names
absolute_file_name(_, _) :- '$find_file'.
%: expand_file_name directory_files | gg B- names
%: working_directory | ag names
%: tmp_file | ga B- names
%: tmp_file_stream | agl names
%: file_base_name file_directory_name | ga B- pure names
%: file_name_extension | ggg BB-|--B pure names
%: directory_file_path | ggg pure names
%: is_absolute_file_name | - B pure
