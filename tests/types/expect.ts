type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `expect(value).toBe<T>()` compiles only if the value's type is exactly `T`. */
export declare function expect<Actual>(value: Actual): {
  toBe<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]): void;
};
