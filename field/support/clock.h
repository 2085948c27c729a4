// The clock that every time limit reads.
//
// No test may pass or fail by the speed of the machine, so tests replace real time by a stepped
// clock, which moves on by a fixed step each time that it is read. With the step 0 it stands still,
// and no limit above 0 is ever reached. With the step 1, a limit of 7 seconds ends a search at its
// seventh look. The environment variable POLYDISC_CLOCK_STEP sets the step for a whole process,
// which reaches the programs that a test starts as well.

#ifndef POLYDISC_FIELD_SUPPORT_CLOCK_H_
#define POLYDISC_FIELD_SUPPORT_CLOCK_H_

namespace polydisc::internal {

// Seconds since some moment in the past.
double WallSeconds();

// The seconds for which this process has run on a processor, added up over its threads. Unlike wall
// time, it does not grow while other programs keep the machine busy.
double ProcessorSeconds();

// Steps both clocks for as long as it lives. For tests alone, since it affects every thread.
class SteppedClock {
 public:
  explicit SteppedClock(double seconds_per_reading);
  SteppedClock(const SteppedClock&) = delete;
  SteppedClock& operator=(const SteppedClock&) = delete;
  ~SteppedClock();

 private:
  double step_before_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_CLOCK_H_
