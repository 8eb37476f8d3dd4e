" Swift.
if !nerve#syntax#Start('swift', #{line: ['//'], block: '/* */', quotes: '"', long: '"""'})
  finish
endif

syntax keyword swiftKeyword if else for while repeat switch case default break continue return do try catch throw
syntax keyword swiftKeyword throws actor any as async await class defer deinit enum extension fileprivate final func
syntax keyword swiftKeyword guard import in init inout internal is let mutating override private protocol public self
syntax keyword swiftKeyword some static struct super typealias var weak where
syntax keyword swiftConstant true false nil
syntax match swiftFunction /\<\h\w*\ze(/
syntax match swiftType /\<\u\w*\l\w*\>/
syntax match swiftPreProc /@\h\w*/
