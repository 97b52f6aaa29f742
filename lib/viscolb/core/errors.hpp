// The library never prints and never exits: it throws these.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <viscolb/core/vector.hpp>

namespace viscolb {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting is out of range, contradicts another, or asks for more memory than there is.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A file could not be written or read back.
class FileError : public Error {
 public:
  using Error::Error;
};

/// The solution has blown up. The simulation still holds the state in which that was found.
class DivergenceError : public Error {
 public:
  DivergenceError(const std::string& message, Index step, const Vector<int, 3>& cell)
      : Error(message), step_(step), cell_(cell) {}

  Index step() const { return step_; }
  const Vector<int, 3>& cell() const { return cell_; }

 private:
  Index step_;
  Vector<int, 3> cell_;
};

namespace detail {

/// One of the fluid itself, for which a caller that knows the user's terms may have better advice.
class FlowDivergence : public DivergenceError {
 public:
  FlowDivergence(const DivergenceError& error, std::string symptom)
      : DivergenceError(error), symptom_(std::move(symptom)) {}

  const std::string& symptom() const { return symptom_; }

 private:
  std::string symptom_;
};

}  // namespace detail
}  // namespace viscolb
