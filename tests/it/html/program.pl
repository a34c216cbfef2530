% </script><!-- <b>a comment</b>
'</script><img src=x>'(X, Y) :- X = '</script><script>document.body.remove()</script>', Y = "é <!--".

link(X, Y) :- X = f(Y).

top :- link(A, B), link(C, a), maplist('</script><img src=x>', [_], [_]), ( A = C ; fail, B = (C) ).

:- top.
