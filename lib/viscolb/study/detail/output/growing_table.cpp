#include <fstream>
#include <viscolb/study/detail/input/text.hpp>
#include <viscolb/study/detail/output/growing_table.hpp>

namespace viscolb::detail::study {

void GrowingTable::add(Index step, const std::string& header, const std::string& rows) {
  if (step == last_step_) return;
  if (!has_header_) write_file(path_, header);
  has_header_ = true;
  append_to_file(path_, rows);
  last_step_ = step;
}

void GrowingTable::cut_back_to(Index step) {
  std::ifstream file(path_, std::ios::binary);
  std::uintmax_t kept = 0;
  for (std::string line; std::getline(file, line) && !file.eof(); kept += line.size() + 1) {
    const std::optional<double> its_step = parse_number(line.substr(0, line.find(',')));
    if (has_header_ && !(its_step && *its_step <= static_cast<double>(step))) break;
    if (has_header_) last_step_ = static_cast<Index>(*its_step);
    has_header_ = true;
  }
  std::error_code error;
  if (has_header_) std::filesystem::resize_file(path_, kept, error);
  if (error) fail_to_write(path_, error.message());
}

void GrowingTable::sync() const {
  if (has_header_) sync_file(path_);
}

}  // namespace viscolb::detail::study
