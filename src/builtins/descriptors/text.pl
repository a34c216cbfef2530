% Atoms, strings and characters.

%: atom_length | ga B- pure gives=-i takes=ti det=-N
%: string_length | ga B- pure gives=-i takes=t- det=-N
%: atom_codes | ag B-|-G pure names gives=aI takes=tt det=BN|NG semidet
%: atom_chars | ag B-|-G pure names gives=aA takes=tt det=BN|NG semidet
%: name | ag B-|-G pure names gives=-I takes=tt det=BN|NG semidet
%: char_code | aa B-|-B pure names gives=ai takes=ti det=BN|NB semidet
%: number_codes | ag B-|-G pure gives=nI takes=tt det=BN|NG semidet
%: number_chars | ag B-|-G pure names gives=nA takes=tt det=BN|NG semidet
%: atom_number | aa B-|-B pure names takes=t- gives=an semidet
%: atom_concat | aaa BB-|--B pure names gives=aaa takes=ttt det=BBN semidet=BB-|B-B|-BB
%: atomic_concat | aaa BB- pure names gives=--a takes=kk? det=--N
%: sub_atom | aaaaa B---- pure names gives=-iiia takes=tiiit semidet=-BB--|-B-B-|--BB-|-B--B|---BB
%: sub_atom_icasechk | gag B-B pure gives=-i- semidet
%: atomic_list_concat | ga G- pure names gives=-a takes=l? det=-N
%: concat_atom | ga B-|-B pure names
%: atomic_list_concat concat_atom | gaa GB-|-BB pure names flows takes=l-? gives=l-a det=G-N|N-B semidet
%: upcase_atom downcase_atom | aa B- pure names gives=-a takes=t? det=-N
%: atom_string | gg B-|-B pure names gives=as takes=?? det=BN|NB semidet
%: string_to_atom | gg B-|-B pure names gives=sa takes=?? det=BN|NB semidet
%: atom_prefix | gg B- pure names semidet=-B
%: char_type code_type | gg B-|-B pure names semidet=GG
%: collation_key | ga B- names semidet
%: atom_to_term | g?? B-- names takes=t-- gives=--l det=-NN
%: read_term_from_atom | g?? B-- names semidet
%: read_from_chars read_from_codes | g? names semidet
%: text_to_string | gg B- pure takes=t? gives=-s det=-N
%: text_concat | ggg pure names semidet=GG-
%: string_codes | gg B-|-B pure gives=sI takes=tt det=BN|NG semidet
%: string_chars | gg B-|-B pure names gives=sA takes=tt det=BN|NG semidet
%: string_to_list | gg B-|-B pure takes=?? gives=sI semidet
%: number_string | gg B-|-B pure takes=?? gives=ns semidet
%: string_lines | gg pure takes=?? gives=sS semidet
%: string_code | agg -B- pure takes=it? gives=i-i semidet=B--
%: get_string_code | aga BB- pure takes=it- gives=--i semidet
%: string_concat | aaa BB-|--B pure takes=ttt gives=sss det=BBN semidet=BB-|B-B|-BB
%: string_lower string_upper | ga B- pure takes=t? gives=-s det=-N
%: string_bytes | gga pure semidet
%: sub_string | gaaag B---- pure takes=tiiit gives=-iiis semidet=-BB--|-B-B-|--BB-|-B--G|---BG
%: split_string | gggg BBB- pure gives=---S takes=ttt- det=---N
%: atomics_to_string | ga B- pure takes=l? gives=-s det=-N
%: atomics_to_string | gga BB-|-BB pure names semidet
%: wildcard_match | gg BB pure semidet
%: gensym | aa B- names gives=-a det=-N
%: reset_gensym | . det
%: reset_gensym | - B det
%: current_atom | a names
%: current_functor | aa names gives=-i
