[(tag_name) (universal_selector) (nesting_selector)] @tag
(class_name) @type
(id_name) @constant
(attribute_name) @tag.attribute
[(pseudo_class_selector (class_name) @attribute) (pseudo_element_selector (tag_name) @attribute)]
[(property_name) (feature_name)] @property
([(property_name) (plain_value)] @variable (#lua-match? @variable "^%-%-"))
(function_name) @function
(namespace_name) @module
[(string_value) (color_value)] @string
(integer_value) @number
(float_value) @number.float
(unit) @type
(important) @keyword.modifier
[(comment) (js_comment)] @comment @spell
[(at_keyword) "@charset" "@keyframes" "@media" "@namespace" "@scope" "@supports"] @keyword.directive
"@import" @keyword.import
[(from) (to)] @keyword
["and" "not" "only" "or"] @keyword.operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "::" ";"] @punctuation.delimiter
["$=" "*=" "+" "-" "/" "=" ">" "^=" "|=" "~" "~="] @operator
