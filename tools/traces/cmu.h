/* cmu.h - The stand-ins for CMU's and Penn State's traces. */
#ifndef CMU_H
#define CMU_H

void write_cmu_stand_ins(void);

#endif
