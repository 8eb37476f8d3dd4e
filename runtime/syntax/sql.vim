" SQL.
if !nerve#syntax#Start('sql', #{line: ['--'], block: '/* */', long: ''''})
  finish
endif

syntax case ignore
syntax keyword sqlKeyword add all alter and as asc begin between by case check column commit constraint create cross
syntax keyword sqlKeyword default delete desc distinct drop else end exists foreign from full function grant group
syntax keyword sqlKeyword having if in index inner insert into is join key left like limit not offset on or order
syntax keyword sqlKeyword outer over partition primary references replace returning right rollback select set table
syntax keyword sqlKeyword then trigger union unique update using values view when where with
syntax keyword sqlType bigint blob boolean char date decimal double float int integer json jsonb numeric real serial
syntax keyword sqlType smallint text time timestamp uuid varchar
syntax keyword sqlConstant true false null
syntax match sqlFunction /\<\h\w*\ze(/
