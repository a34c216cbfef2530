% Atoms, strings and characters.

%: atom_length string_length | ga B- pure gives=-i
%: atom_codes | ag B-|-G pure names gives=aI
%: atom_chars | ag B-|-G pure names gives=aA
%: name | ag B-|-G pure names gives=-I
%: char_code | aa B-|-B pure names gives=ai
%: number_codes | ag B-|-G pure gives=nI
%: number_chars | ag B-|-G pure names gives=nA
%: atom_number | aa B-|-B pure names gives=-n
%: atom_concat | aaa BB-|--B pure names gives=aaa
%: atomic_concat | aaa BB- pure names gives=--a
%: sub_atom | aaaaa B---- pure names gives=-iiia
%: sub_atom_icasechk | gag B-B pure
%: atomic_list_concat | ga G- pure names gives=-a
%: concat_atom | ga B-|-B pure names
%: atomic_list_concat concat_atom | gaa GB-|-BB pure names flows
%: upcase_atom downcase_atom | aa B- pure names gives=-a
%: atom_string | gg B-|-B pure names gives=as
%: string_to_atom | gg B-|-B pure names gives=sa
%: atom_prefix | gg B- pure names
%: char_type code_type | gg B-|-B pure names
%: collation_key | ga B- names
%: atom_to_term read_term_from_atom | g?? B-- names
%: read_from_chars read_from_codes | g? names
%: text_to_string | gg B- pure
%: text_concat | ggg pure names
%: string_codes | gg B-|-B pure gives=sI
%: string_chars | gg B-|-B pure names gives=sA
%: string_to_list number_string | gg B-|-B pure
%: string_lines | gg pure
%: string_code | agg -B- pure
%: get_string_code | aga BB- pure
%: string_concat | aaa BB-|--B pure
%: string_lower string_upper | ga B- pure
%: string_bytes | gga pure
%: sub_string | gaaag B---- pure
%: split_string | gggg BBB- pure gives=---S
%: atomics_to_string | ga B- pure
%: atomics_to_string | gga BB-|-BB pure names
%: wildcard_match | gg BB pure
%: gensym | aa B- names gives=-a
%: reset_gensym | .
%: reset_gensym | - B
%: current_atom | a names
%: current_functor | aa names
