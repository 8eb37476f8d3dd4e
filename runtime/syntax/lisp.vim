" Lisp.
if !nerve#syntax#Start('lisp', #{line: [';'], block: '#| |#', long: '"'})
  finish
endif

syntax keyword lispKeyword and cond defclass defconst defcustom defmacro defmethod defparameter defun defvar dolist
syntax keyword lispKeyword dotimes if lambda let let* loop or progn setf setq unless when
syntax keyword lispConstant nil t
syntax match lispConstant /[:&]\k\+/
