" Clojure.
if !nerve#syntax#Start('clojure', #{line: [';'], long: '"'})
  finish
endif

syntax keyword clojureKeyword case catch cond def defmacro defmethod defmulti defn defn- defprotocol defrecord do
syntax keyword clojureKeyword doseq fn for if if-let let loop ns recur throw try when when-let
syntax keyword clojureConstant true false nil
syntax match clojureConstant /:\k\+/
