[(block) (keyframe_block_list) (arguments)] @indent.begin
["}" ")"] @indent.end
(comment) @indent.auto
