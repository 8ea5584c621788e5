/* Dijkstra's K-state ring, distributed scheduler, all K^N configurations initial.
   Ring packed in one int, 3 bits a node (N <= 10, K <= 8). Only configurations
   are stored (K^N + 1 pre-initial state).
   Define N and K, and LIVE for the convergence check. */
#ifndef N
#define N 6
#endif
#ifndef K
#define K 6
#endif
#define ALL ((1 << (3*N)) - 1)
#define LOW (ALL / 7)
#define ONE (en != 0 && (en & (en-1)) == 0)
#define ENABLED tmp = x ^ (((x & (ALL >> 3)) << 3) | (x >> (3*(N-1)))); \
                en = ((tmp | (tmp >> 1) | (tmp >> 2)) & LOW) ^ 1; sub = en
int x;    /* the configuration */
int en;   /* enabled nodes, a function of x; 0 before initialisation */
int sub;  /* the chosen subset; equals en in every stored state */
hidden int tmp, was;

active proctype ring() {
  atomic {
    do
    :: sub < N ->
       do
       :: ((x >> (3*sub)) & 7) < K-1 -> x = x + (1 << (3*sub))
       :: break
       od;
       sub++
    :: else -> break
    od;
    skip;
    d_step { ENABLED }
  };
  do
  :: atomic {
       do   /* walk the non-empty subsets of en */
       :: d_step {
            was = ONE;
            tmp = ((x & (ALL >> 3)) << 3) | (((x & 7) + 1) % K);
            x = x ^ ((x ^ tmp) & (sub * 7));
            ENABLED;
            assert(!was || ONE)   /* closure */
          }; break
       :: ((sub-1) & en) != 0 -> sub = (sub-1) & en
       od
     }
  od
}
#ifdef LIVE
ltl converge { <> ONE }
#endif
