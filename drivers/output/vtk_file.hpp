// Runs one of VTK's XML writers so that it leaves a whole file or none.
#pragma once

#include <vtkErrorCode.h>
#include <vtkXMLWriter.h>

#include <fstream>
#include <string>
#include <viscolb/core/files.hpp>

namespace viscolb::drivers {

using detail::Path;

inline void write_vtk_file(const Path& path, vtkXMLWriter& writer) {
  // The FileError says what went wrong, and says it once.
  vtkObject::GlobalWarningDisplayOff();
  writer.SetCompressorTypeToZLib();
  writer.SetCompressionLevel(1);
  writer.SetHeaderTypeToUInt64();
  writer.EncodeAppendedDataOff();
  detail::replace_file(path, [&](const Path& temporary) {
    writer.SetFileName(temporary.c_str());
    if (writer.Write() == 0 || writer.GetErrorCode() != vtkErrorCode::NoError) {
      detail::fail_to_write(path, vtkErrorCode::GetStringFromErrorCode(writer.GetErrorCode()));
    }
    // VTK does not check every write.
    const std::string ending = "</VTKFile>\n";
    std::string found(ending.size(), ' ');
    const auto length = static_cast<std::streamoff>(ending.size());
    std::ifstream(temporary, std::ios::binary).seekg(-length, std::ios::end).read(found.data(), length);
    if (found != ending) detail::fail_to_write(path, "it was cut off; the disk may be full");
  });
}

}  // namespace viscolb::drivers
