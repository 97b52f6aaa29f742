// Runs one of VTK's readers so that what it would print becomes an InputError.
#pragma once

#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkStringOutputWindow.h>

#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {

class VtkComplaints {
 public:
  VtkComplaints() {
    vtkObject::GlobalWarningDisplayOn();
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(window_);
  }

  ~VtkComplaints() { vtkOutputWindow::SetInstance(nullptr); }
  VtkComplaints(const VtkComplaints&) = delete;
  VtkComplaints& operator=(const VtkComplaints&) = delete;

  void require_none(const Path& path) const {
    // An error has a line on VTK's source, and then "class (address): reason".
    const std::string all = window_->GetOutput();
    const std::size_t error = all.find("ERROR");
    if (error == std::string::npos) return;
    const std::size_t reason = all.find("): ", error);
    const std::size_t start = reason == std::string::npos ? error : reason + 3;
    throw InputError(fmt::format("{} is damaged, or of a kind that cannot be read: {}", path.string(),
                                 all.substr(start, all.find('\n', start) - start)));
  }

 private:
  vtkNew<vtkStringOutputWindow> window_;
};

}  // namespace viscolb::detail::study
