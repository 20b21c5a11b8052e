// Makes V0 to V15 the 512-bit registers, after ymm_amd64.h.
#undef BYTES
#define BYTES 64
#undef V0
#define V0 Z0
#undef V1
#define V1 Z1
#undef V2
#define V2 Z2
#undef V3
#define V3 Z3
#undef V4
#define V4 Z4
#undef V5
#define V5 Z5
#undef V6
#define V6 Z6
#undef V7
#define V7 Z7
#undef V8
#define V8 Z8
#undef V9
#define V9 Z9
#undef V10
#define V10 Z10
#undef V11
#define V11 Z11
#undef V12
#define V12 Z12
#undef V13
#define V13 Z13
#undef V14
#define V14 Z14
#undef V15
#define V15 Z15
