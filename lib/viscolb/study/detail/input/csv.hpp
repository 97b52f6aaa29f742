// Tables of numbers, as spreadsheets and scripts write them.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace viscolb::detail::study {

struct CsvRow {
  int line;
  /// By column. An empty field is absent.
  std::map<std::string, double> values;
};

/// The header is the first line that names all of `required`, in any letter case. Columns in `labels` are skipped,
/// and so are remarks. Numbers in any other that is not `optional` are an InputError. `name` is the file's, for
/// messages.
std::vector<CsvRow> parse_csv(const std::string& text, const std::string& name,
                              const std::vector<std::string>& required, const std::vector<std::string>& optional,
                              const std::vector<std::string>& labels);

}  // namespace viscolb::detail::study
