% queue.pl and log.pl are absent: their version 1 summaries stand in for them.
:- use_module(queue).

top(X, Queue) :- put(X, [], Queue).
