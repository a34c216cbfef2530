;;; emacs.el --- Edits a file as a user would, and prints what Eglot shows  -*- lexical-binding: t -*-

(require 'eglot)

(defun drive-show-findings (count)
  "Wait until Flymake has COUNT findings, and print the text that each marks."
  (with-timeout (60 (error "Expected %d findings, but have %S" count (flymake-diagnostics)))
    (while (/= (length (flymake-diagnostics)) count)
      ;; A batch session is never idle, so its idle timers are run by hand.
      (mapc #'timer-event-handler (copy-sequence timer-idle-list))
      (flymake-start)
      (accept-process-output nil 0.1)))
  (dolist (finding (seq-sort-by #'flymake-diagnostic-beg #'< (flymake-diagnostics)))
    (princ (buffer-substring (flymake-diagnostic-beg finding) (flymake-diagnostic-end finding)))
    (terpri)))

(defun drive ()
  "Open a.pl, ask about a variable, and mend a name."
  (find-file "a.pl")
  (run-hooks 'post-command-hook)
  (drive-show-findings 2)
  (search-forward "is ")
  (let ((hover (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))))
    (princ (car (split-string (plist-get (plist-get hover :contents) :value) "\n")))
    (terpri))
  (search-forward "len")
  (eglot-code-actions (point) (point) "quickfix" t)
  (princ (buffer-string))
  (drive-show-findings 1))
