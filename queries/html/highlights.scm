(tag_name) @tag
(attribute_name) @tag.attribute
[(quoted_attribute_value) (attribute_value)] @string
(entity) @character.special
(doctype) @keyword.directive
(comment) @comment @spell
["<" ">" "</" "/>"] @tag.delimiter
"=" @operator
