% Goals inside meta-calls and lambdas have states of their own.
:- meta_predicate run(0).
top :- ( fee(small, _) ; fees(_) ; nth(_) ; lambda ; closure ; split(_) ; sums(_) ; \+ stop ; fine ).

fee(Size, Fee) :-
    catch(( Size == large -> Rate = 3, Fee is Rate * 2
          ; Fee is Rate + 1                             % expect instantiation-error
          ), my_error, fail).
fees(Fees) :- findall(Fee, ( Fee = 0 ; Fee is _ + 1 ), Fees). % expect instantiation-error
nth(Y) :- call_nth(Y is _ + 1, 1).                      % expect instantiation-error
lambda :- maplist([X, Y]>>(Y is X + _Step), [1], _).    % expect instantiation-error
closure :- maplist(atom_length(_), [1]).                % expect instantiation-error
split(Less) :- partition(nope, [a], Less, _, _).        % expect undefined-predicate
sums(Sums) :- scanl(nought, [1], 0, Sums).              % expect undefined-predicate

% None of these is a fault.
stop :- offset(0, throw(done(_))).
fine :- maplist([X, Y]>>(Y is X + 1), [1], _), foldl([X, A, B]>>(B is A + X), [1], 0, _).
fine :- phrase(( [X], { X > 0 } ), [1]), freeze(Y, Z > 0), Z = 1, Y = 2.
fine :- run(_ is _ + 1).
run(Goal) :- catch(Goal, _, true).
