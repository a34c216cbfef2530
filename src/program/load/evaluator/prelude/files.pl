% File names and aliases.

% Alias(Name) as Root-Path, through user:file_search_path/2. Root is an alias that the system may define too, or [].
'$alias_path'(Spec, Root-Path) :- '$expand_alias'(Spec, Root, Path).
'$expand_alias'(Spec, Root, Path) :- '$expand_alias'(Spec, 8, Root, Path).
'$expand_alias'(Spec, Depth, Root, Path) :-
    (   compound(Spec), Spec =.. [Alias, Written]
    ->  Depth > 0, Deeper is Depth - 1, '$path'(Written, Name),
        (   call(user:file_search_path, Alias, Directory),
            '$expand_alias'(Directory, Deeper, Root, Start), directory_file_path(Start, Name, Path)
        ;   Root = Alias, Path = Name
        )
    ;   Root = [], '$path'(Spec, Path)
    ).
'$path'(Written, Path) :-
    (   nonvar(Written), Written = Folder/Name -> '$path'(Folder, Start), '$joined'([Start, /, Name], atom, Path)
    ;   '$joined'([Written], atom, Path)
    ).

exists_source(Spec) :- '$expand_alias'(Spec, Root, Path), '$exists_source'(Root, Path), !.
exists_file(Path) :- ( file_name_extension(_, pl, Path), sub_atom(Path, 0, _, _, /) -> '$exists_source'([], Path) ; '$stuck' ).
expand_file_search_path(Spec, Path) :- '$expand_alias'(Spec, Root, Path), ( Root == [] -> true ; '$stuck' ).
absolute_file_name(Spec, Absolute) :- absolute_file_name(Spec, Absolute, []).
% A directory is taken to exist. Any other question about the disk has no answer here.
absolute_file_name(Spec, Absolute, Options) :-
    prolog_load_context(directory, Here),
    (   \+ is_list(Options) -> '$stuck'
    ;   option(relative_to(Other), Options)
    ->  ( file_name_extension(_, pl, Other) -> file_directory_name(Other, Base) ; Base = Other )
    ;   Base = Here
    ),
    (   ( option(file_type(prolog), Options) ; option(extensions([pl]), Options) )
    ->  once(( expand_file_search_path(Spec, Path), '$absolute'(Base, Path, Plain),
               file_name_extension(Plain, pl, Found), '$exists_source'([], Found)
             ; '$stuck' ))
    ;   ( option(file_type(directory), Options) ; \+ ( member(O, Options), O \= relative_to(_) ) )
    ->  once(expand_file_search_path(Spec, Path)), '$absolute'(Base, Path, Found)
    ;   '$stuck'
    ),
    Absolute = Found.
relative_file_name(Path, RelativeTo, Relative) :- file_directory_name(RelativeTo, Base), '$absolute'(Base, Relative, Path).
directory_file_path(Directory, File, Path) :-
    (   ( var(Directory) ; var(File) ) -> file_directory_name(Path, Directory), file_base_name(Path, File)
    ;   ( sub_atom(File, 0, _, _, /) ; Directory == '.' ) -> '$joined'([File], atom, Path)
    ;   sub_atom(Directory, _, _, 0, /) -> '$joined'([Directory, File], atom, Path)
    ;   '$joined'([Directory, /, File], atom, Path)
    ).
file_directory_name(Path, Directory) :-
    '$segments'(Path, Folders, _),
    ( Folders == [] -> Directory = '.' ; Folders == [''] -> Directory = (/) ; atomic_list_concat(Folders, /, Directory) ).
file_base_name(Path, Name) :- '$segments'(Path, _, Name).
'$segments'(Path, Folders, Name) :-
    '$split'(Path, /, atom, All), append(Before, [Last], All), !,
    ( Last == '' -> '$stuck' ; Folders = Before, Name = Last ).
file_name_extension(Base, Extension, Name) :-
    (   var(Name)
    ->  ( atom_concat('.', Plain, Extension) -> true ; Plain = Extension ),
        ( ( Plain == '' ; file_name_extension(_, Plain, Base) ) -> Name = Base ; '$joined'([Base, '.', Plain], atom, Name) )
    ;   '$split'(Name, '.', atom, Parts), append([First|Before], [Last], Parts), \+ sub_atom(Last, _, _, _, /)
    ->  Extension = Last, atomic_list_concat([First|Before], '.', Base)
    ;   Extension = '', Base = Name
    ).
is_absolute_file_name(Spec) :- ( compound(Spec) -> true ; sub_atom(Spec, 0, _, _, /) ).
prolog_to_os_filename(Path, Path).

source_location(File, Line) :- prolog_load_context(file, File), prolog_load_context('$line', Line).
source_file(Head, File) :- '$clause_file'(Head, File).
module_property(Module, Property) :- ( nonvar(Property), Property = file(File) -> '$module_file'(Module, File) ; '$stuck' ).
'$current_source_module'(Module) :- prolog_load_context(module, Module).
