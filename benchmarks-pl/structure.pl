% Needs the structure of terms. A queue is queue(Size, Front, Back), with Back the unbound tail of Front.
% Taken whole it is neither ground nor free nor linear; taken apart, Size is ground and Back is free.

rotate(First, Size, Back) :-
    empty(Queue0),
    enqueue(a, Queue0, Queue1),
    enqueue(b, Queue1, Queue2),
    dequeue(First, Queue2, Queue3),
    enqueue(First, Queue3, queue(Size, _, Back)).

empty(queue(zero, Back, Back)).

enqueue(Item, queue(Size, Front, [Item|Back]), queue(s(Size), Front, Back)).

dequeue(Item, queue(s(Size), [Item|Front], Back), queue(Size, Front, Back)).

:- rotate(_First, _Size, _Back).
