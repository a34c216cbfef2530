% Threads, queues, mutexes and engines.

%: thread_self | g names semidet
%: thread_join thread_detach message_queue_destroy mutex_destroy mutex_lock mutex_unlock mutex_trylock | g B semidet
%: engine_destroy | g B semidet
%: thread_join engine_next | g? B- names semidet
%: thread_exit | - never
%: thread_property mutex_property message_queue_property | g? names
%: thread_statistics | gag BB- semidet
%: message_queue_create mutex_create | g semidet
%: message_queue_create mutex_create | g- names semidet
