[(addition) (new_file)] @diff.plus
[(deletion) (old_file)] @diff.minus
(location) @attribute
(command) @function
(commit) @constant
(filename) @string.special.path
(mode) @number
[(file_change) (binary_change) (similarity)] @label
(comment) @comment
