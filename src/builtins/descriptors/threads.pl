% Threads, queues, mutexes and engines.

%: thread_self | g names
%: thread_join thread_detach message_queue_destroy mutex_destroy mutex_lock mutex_unlock mutex_trylock | g B
%: engine_destroy | g B
%: thread_join engine_next | g? B- names
%: thread_exit | - never
%: thread_property mutex_property message_queue_property | g? names
%: thread_statistics | gag BB-
%: message_queue_create mutex_create | g
%: message_queue_create mutex_create | g- names
