:- multifile prolog:message//1.
top :- hello(_), bye, stock(_), odd(_), logged(_), fine(_, _).

hello(Name) :- format('Hello Name~n', [Name]).      % expect format-error
bye :- format('Bye ~w~n').                          % expect format-error
stock(Name) :- debug(shop, "~w has ~d", [Name]).    % expect format-error
odd(_) :- format('~z', [1]).                        % expect format-error
odd(X) :- format('~a', [f(X)]).                     % expect format-error
odd(X) :- Text = '~w and ~w', format(Text, [X]).    % expect format-error
odd(X) :- print_message(error, format('~w', [X, X])). % expect format-error

log(Text, Arguments) :- format(user_error, Text, Arguments).
warn(Level, Text, Arguments) :- print(Level), log(Text, Arguments).
logged(X) :- warn(high, '~w of ~w', [X]).           % expect format-error

prolog:message(sold_out(Item)) -->
    [ 'No ~w left in ~w'-[Item], nl,                % expect format-error
      'Sorry'-[Item],                               % expect format-error
      ansi(bold, '~w', [])                          % expect format-error
    ].

% None of these is a fault.
prolog:message(pairs(X)) --> { X = a-b ; X = [a-1], print_message(error, a-b) }, [ '~w'-[X] ].
fine(Width, Text) :- format("~*c~`-t~20|~a~~~n", [Width, 0'x, Text]), format("~w", one).
fine(Text, Rest) :- format('~w ~w', [Text|Rest]), format('~w ~w', Rest), log('~w', [Text]).
fine(X, Y) :- X = key-[Y], Y = '~'-tilde, catch(format('~w'), _, true).
