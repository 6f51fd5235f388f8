/** A value of up to this many bits lies within four bytes, at whichever bit it starts. */
const WIDEST_IN_LANE: u32 = 25;

/** For four values that start at these bits, the bytes that hold each. */
function bytesOfLanes(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** Lanes cannot be shifted by different amounts, so each is multiplied until its value starts at bit 7. */
function factorsOfLanes(bits: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  return v128.and(i8x16.swizzle(powers, v128.and(bits, i32x4.splat(7))), i32x4.splat(0xff));
}

/** Unpacks groups of eight values of `width` bits, lowest bit first, to 32 bits each. It may read 16 bytes too many. */
export function unpack(from: u32, width: u32, to: u32, groups: u32): void {
  if (width > WIDEST_IN_LANE) {
    const mask = (u64(1) << width) - 1;
    for (let i: u32 = 0, bit: u32 = 0; i < 8 * groups; i++, bit += width)
      store<u32>(to + 4 * i, u32((load<u64>(from + (bit >> 3)) >> (bit & 7)) & mask));
    return;
  }
  const front = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const back = i32x4.add(front, i32x4.splat((4 * width) & 7));
  const frontBytes = bytesOfLanes(front);
  const backBytes = bytesOfLanes(back);
  const frontFactors = factorsOfLanes(front);
  const backFactors = factorsOfLanes(back);
  const mask = i32x4.splat((1 << width) - 1);
  for (const end = to + 32 * groups; to < end; from += width, to += 32) {
    const first = i32x4.mul(i8x16.swizzle(v128.load(from), frontBytes), frontFactors);
    const second = i32x4.mul(i8x16.swizzle(v128.load(from + (width >> 1)), backBytes), backFactors);
    v128.store(to, v128.and(i32x4.shr_u(first, 7), mask));
    v128.store(to, v128.and(i32x4.shr_u(second, 7), mask), 16);
  }
}

/** Whether any of `count` unsigned values is above `most`. It overwrites the four that follow them. */
export function anyAbove(at: u32, count: u32, most: u32): bool {
  const end = at + 4 * count;
  let greatest = i32x4.splat(0);
  v128.store(end, greatest);
  for (; at < end; at += 16) greatest = i32x4.max_u(greatest, v128.load(at));
  return v128.any_true(i32x4.gt_u(greatest, i32x4.splat(most)));
}
