-- Dijkstra's K-state ring, distributed scheduler, all K^N configurations initial.
-- Ring packed in one integer, 3 bits a node (N <= 8, K <= 8); uses Rumur's bit operators.
-- (No named types: Rumur 2022.08.20 rejects integer | and & on them.)
-- The benchmark rewrites the first three constants.
const
  N: 6;
  K: 6;
  TOTAL: 46656; -- K^N
  ALL: (1 << (3*N)) - 1;
var
  x: 0..ALL;
  en: 0..(1 << N) - 1; -- enabled nodes, a function of x: adds no states

ruleset c: 0..TOTAL-1 do
  startstate
  var r: 0..TOTAL; v, d: 0..ALL;
  begin
    r := c; v := 0;
    for i: 0..N-1 do v := v | ((r % K) << (3*i)); r := r / K; end;
    d := v ^ (((v << 3) & ALL) | (v >> (3*(N-1))));
    d := (d | (d >> 1) | (d >> 2)) & (ALL / 7);
    d := (d | (d >> 2)) & 0x0C30C3;
    d := (d | (d >> 4)) & 0x00F00F;
    d := ((d | (d >> 8)) & 0xFF) ^ 1;
    x := v; en := d;
  end;
end;

ruleset m: 1..(1 << N) - 1 do
  rule "move subset m" (m & en) = m ==>
  var v, d: 0..ALL;
  begin
    d := (m | (m << 8)) & 0x00F00F;
    d := (d | (d << 4)) & 0x0C30C3;
    d := ((d | (d << 2)) & 0x249249) * 7;
    v := x ^ ((x ^ (((x << 3) & ALL) | (((x & 7) + 1) % K))) & d);
    d := v ^ (((v << 3) & ALL) | (v >> (3*(N-1))));
    d := (d | (d >> 1) | (d >> 2)) & (ALL / 7);
    d := (d | (d >> 2)) & 0x0C30C3;
    d := (d | (d >> 4)) & 0x00F00F;
    d := ((d | (d >> 8)) & 0xFF) ^ 1;
    assert (en & (en - 1)) != 0 | (d != 0 & (d & (d - 1)) = 0) "closure";
    x := v; en := d;
  end;
end;
