// viscolb::Study for Python. The package's own modules wrap it, and _core.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <mutex>
#include <utility>
#include <viscolb/core/detail/host_loop.hpp>
#include <viscolb/core/detail/threads.hpp>
#include <viscolb/study.hpp>

namespace {

namespace nb = nanobind;
using namespace viscolb;
using Path = std::filesystem::path;
using NumPyArray = nb::ndarray<nb::numpy, double>;

std::mutex library_mutex;

/// Kokkos and HDF5 serve one caller at a time. The GIL is released first, so that a thread never waits for both.
template <class Body>
auto without_gil(const Body& body) {
  const nb::gil_scoped_release released;
  const std::lock_guard<std::mutex> lock(library_mutex);
  return body();
}

int wanted_threads = 0;
std::shared_ptr<Runtime> runtime;

std::shared_ptr<Runtime> shared_runtime() {
  // Only the thread that has started Kokkos may stop it. Otherwise it ends with the process.
  const auto stop = [](const Runtime* started) {
    if (detail::may_launch_in_kokkos()) delete started;
  };
  if (!runtime) runtime = std::shared_ptr<Runtime>(new Runtime(wanted_threads), stop);
  return runtime;
}

void set_threads(int threads) {
  without_gil([&] {
    if (runtime && threads != wanted_threads)
      throw InputError("the threads can be set only before the first simulation");
    wanted_threads = threads;
    shared_runtime();
  });
}

/// The array owns the values, and so outlives their simulation.
NumPyArray to_numpy(std::vector<double> values, const std::vector<std::size_t>& shape) {
  auto* const owned = new std::vector<double>(std::move(values));
  const nb::capsule owner(owned, [](void* address) noexcept { delete static_cast<std::vector<double>*>(address); });
  return {owned->data(), shape.size(), shape.data(), owner};
}

using Columns = std::pair<std::vector<std::string>, NumPyArray>;

/// The array has a row for each column.
Columns to_columns(const Study::Table& table) {
  const std::size_t length = table.rows.size();
  std::vector<double> values(table.columns.size() * length);
  for (std::size_t row = 0; row < length; ++row) {
    for (std::size_t column = 0; column < table.columns.size(); ++column)
      values[column * length + row] = table.rows[row][column];
  }
  return {table.columns, to_numpy(std::move(values), {table.columns.size(), length})};
}

/// A path in a message need not be UTF-8.
nb::object to_text(const std::string& bytes) {
  return nb::steal(PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

class PythonStudy {
 public:
  /// `make` returns the Study for these options.
  template <class Maker>
  PythonStudy(StudyOptions options, const Maker& make) {
    options.print = [this](const std::string& text) { printed_ += text; };
    // A large geometry takes long to set up, and Ctrl-C should end that too.
    const detail::ProgressListener listener([](const char* /*task*/, double /*fraction*/) {
      const nb::gil_scoped_acquire held;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    without_gil([&] {
      runtime_ = shared_runtime();
      study_.emplace(make(options));
    });
  }
  ~PythonStudy() {
    without_gil([&] { study_.reset(); });
  }
  PythonStudy(const PythonStudy&) = delete;
  PythonStudy& operator=(const PythonStudy&) = delete;

  /// Calls a member of Study, or a function of one, and returns a copy of its result.
  template <class Function, class... Arguments>
  auto call(const Function& function, const Arguments&... arguments) {
    return without_gil([&] { return std::invoke(function, *study_, arguments...); });
  }

  nb::object take_printed() {
    return to_text(without_gil([&] { return std::exchange(printed_, {}); }));
  }

 private:
  std::shared_ptr<Runtime> runtime_;
  std::string printed_;
  std::optional<Study> study_;
};

void raise_in_python(const std::exception_ptr& failure, void* /*payload*/) {
  const auto raise = [](const char* name, const auto&... arguments) {
    const nb::object type = nb::module_::import_("viscolb._errors").attr(name);
    PyErr_SetObject(type.ptr(), type(arguments...).ptr());
  };
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    raise("InputError", to_text(error.what()));
  } catch (const FileError& error) {
    raise("FileError", to_text(error.what()));
  } catch (const DivergenceError& error) {
    raise("DivergenceError", to_text(error.what()), error.step(),
          nb::make_tuple(error.cell()[0], error.cell()[1], error.cell()[2]));
  } catch (const Error& error) {
    raise("Error", to_text(error.what()));
  }
}

PythonStudy* start(const Path& file, const std::vector<std::string>& set, const std::optional<std::string>& text,
                   const StudyOptions& options) {
  return new PythonStudy(options, [&](const StudyOptions& all) { return Study({file, set, text}, all); });
}

PythonStudy* resume(const Path& folder, const StudyOptions& options) {
  return new PythonStudy(options, [&](const StudyOptions& all) { return Study::resume(folder, all); });
}

nb::tuple measure_fluid(const Path& file, const std::vector<std::string>& set, const std::optional<std::string>& text,
                        const std::optional<Path>& output) {
  const MaterialFunctions found = without_gil([&] {
    shared_runtime();
    return rheometer({file, set, text}, output);
  });
  const std::vector<Columns> tables{to_columns(found.steady_shear), to_columns(found.start_up),
                                    to_columns(found.extension), to_columns(found.oscillation)};
  std::vector<double> rates;
  if (found.case_shear_rates) rates.assign(found.case_shear_rates->begin(), found.case_shear_rates->end());
  return nb::make_tuple(tables, rates, found.warnings, to_text(found.report));
}

nb::dict grid_of(PythonStudy& self) {
  const Study::Scales scales = self.call(&Study::scales);
  const Domain domain = self.call([](const Study& study) { return study.simulation().settings().domain; });
  nb::dict grid;
  grid["shape"] = nb::tuple(nb::cast(std::vector<int>(domain.cells.values, domain.cells.values + domain.dimensions)));
  grid["origin"] =
      nb::tuple(nb::cast(std::vector<double>(scales.origin.values, scales.origin.values + domain.dimensions)));
  grid["cell_size"] = scales.cell_size;
  grid["time_step"] = scales.time_step;
  grid["is_si"] = scales.is_si;
  return grid;
}

NumPyArray field_of(PythonStudy& self, const std::string& name) {
  Study::Field field = self.call(&Study::field, name);
  const auto components = static_cast<std::size_t>(field.components);
  const std::size_t cells = field.values.size() / components;
  return to_numpy(std::move(field.values), {cells, components});
}

std::map<std::string, Columns> lines_of(PythonStudy& self) {
  std::map<std::string, Columns> lines;
  for (const auto& [name, table] : self.call(&Study::lines)) lines.emplace(name, to_columns(table));
  return lines;
}

}  // namespace

NB_MODULE(_core, module) {
  // Simulations in the user's global variables are still there when the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(raise_in_python);
  nb::module_::import_("atexit").attr("register")(nb::cpp_function([] { without_gil([] { runtime.reset(); }); }));

  module.def("version", version).def("backend", backend).def("set_threads", set_threads);
  module.def("start", start, nb::arg("file"), nb::arg("set"), nb::arg("text").none(), nb::arg("options"));
  module.def("resume", resume);
  module.def("rheometer", measure_fluid, nb::arg("file"), nb::arg("set"), nb::arg("text").none(),
             nb::arg("output").none());

  nb::class_<StudyOptions>(module, "Options")
      .def(nb::init<>())
      .def_rw("output", &StudyOptions::output, nb::arg().none())
      .def_rw("overwrite", &StudyOptions::overwrite)
      .def_rw("start_from", &StudyOptions::start_from, nb::arg().none())
      .def_rw("steps", &StudyOptions::steps, nb::arg().none())
      .def_rw("tolerance", &StudyOptions::tolerance, nb::arg().none())
      .def_rw("steady", &StudyOptions::steady);

  using Self = PythonStudy;
  nb::class_<Self>(module, "Study")
      .def("advance_briefly", [](Self& self, Index most) { self.call(&Study::advance_briefly, most); })
      .def("has_ended", [](Self& self) { return self.call(&Study::has_ended); })
      .def("steps_left", [](Self& self) { return self.call(&Study::steps_left); })
      .def("step", [](Self& self) { return self.call([](const Study& study) { return study.simulation().step(); }); })
      .def(
          "finish", [](Self& self, const std::optional<std::string>& cause) { self.call(&Study::finish, cause); },
          nb::arg().none())
      .def("save", [](Self& self, const Path& folder, bool overwrite) { self.call(&Study::save, folder, overwrite); })
      .def("controls", [](Self& self) { return self.call(&Study::controls); })
      .def("set_control",
           [](Self& self, const std::string& name, double factor) { self.call(&Study::set_control, name, factor); })
      .def("results", [](Self& self) { return self.call(&Study::results); })
      .def("summary_json", [](Self& self) { return self.call(&Study::summary_json); })
      .def("series_every", [](Self& self) { return self.call(&Study::series_every); })
      .def("series", [](Self& self) { return to_columns(self.call(&Study::series)); })
      .def("trajectories", [](Self& self) { return to_columns(self.call(&Study::trajectories)); })
      .def("particles", [](Self& self) { return to_columns(self.call(&Study::particles)); })
      .def("lines", lines_of)
      .def("field_names", [](Self& self) { return self.call(&Study::field_names); })
      .def("field", field_of)
      .def("grid", grid_of)
      .def("take_printed", &Self::take_printed);
}
