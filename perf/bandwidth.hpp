// The memory bandwidth that a roofline share is measured against.
#pragma once

#include <memory>

namespace viscolb::perf {

/// Updates a gigabyte in place, with loops of several kinds: machines differ in which one they run fastest.
class BandwidthMeter {
 public:
  BandwidthMeter();
  ~BandwidthMeter();
  BandwidthMeter(const BandwidthMeter&) = delete;
  BandwidthMeter& operator=(const BandwidthMeter&) = delete;

  /// Runs each loop once more.
  void measure();

  /// Bytes read plus bytes written, for the best loop so far.
  double best_gb_s() const { return best_gb_s_; }

 private:
  struct Storage;
  std::unique_ptr<Storage> storage_;
  double best_gb_s_ = 0;
};

}  // namespace viscolb::perf
