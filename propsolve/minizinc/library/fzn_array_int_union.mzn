predicate fzn_array_int_union(array[int] of var int: xs, var set of int: values);
