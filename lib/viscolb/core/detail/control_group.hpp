// The limits that containers and batch systems set on a process's control group, or on one of its ancestors.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace viscolb::detail {

/// Calls visit(folder, is_version_2) for each group that holds this process and has this controller.
template <class Visitor>
void for_each_control_group(const std::string& controller, const Visitor& visit) {
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_version_2 = line.rfind("0::", 0) == 0;
    const auto lists = [&](char end) { return line.find(':' + controller + end) != std::string::npos; };
    if (!is_version_2 && !lists(':') && !lists(',')) continue;
    std::filesystem::path folder = is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller;
    for (const auto& part : std::filesystem::path(line.substr(line.rfind(':') + 1))) {
      folder /= part.relative_path();
      visit(folder, is_version_2);
    }
  }
}

}  // namespace viscolb::detail
