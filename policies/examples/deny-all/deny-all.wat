;; The smallest useful policy: it refuses everything. Bind it to a firm to close that firm for maintenance.
;; deny-all.wasm beside it is `wat2wasm deny-all.wat`.
(module
  (memory (export "memory") 256)
  (data (i32.const 0) "{\"allow\":false}")
  (func (export "cba_abi_version") (result i32) (i32.const 1))
  ;; The input may go anywhere after the answer, since it is never read.
  (func (export "cba_alloc") (param i32) (result i32) (i32.const 16))
  ;; Address 0, length 15.
  (func (export "cba_decide") (param i32 i32) (result i64) (i64.const 15)))
