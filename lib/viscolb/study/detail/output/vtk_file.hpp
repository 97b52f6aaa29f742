// Runs one of VTK's XML writers so that it leaves a whole file or none.
#pragma once

#include <vtkErrorCode.h>
#include <vtkObjectFactory.h>
#include <vtkXMLWriter.h>

#include <fstream>
#include <string>
#include <viscolb/core/detail/files.hpp>

namespace viscolb::detail::study {

/// With expat 2.6 or its backports, older readers of VTK run on for a block of 4 KiB beyond the tag that opens
/// the binary data, and fail unless that is blank. Such is the ParaView of Debian 12.
template <class Writer>
class PaddedWriter : public Writer {
 public:
  static PaddedWriter* New() { VTK_STANDARD_NEW_BODY(PaddedWriter); }

 protected:
  int WriteHeader() override {
    if (Writer::WriteHeader() == 0) return 0;
    constexpr std::size_t two_blocks = 8192;
    // An underscore has ended the header.
    this->Stream->seekp(-1, std::ios::cur) << std::string(two_blocks, ' ') << '_';
    this->AppendedDataPosition = this->Stream->tellp();
    return 1;
  }
};

inline void write_vtk_file(const Path& path, vtkXMLWriter& writer) {
  // The FileError says what went wrong, and says it once.
  vtkObject::GlobalWarningDisplayOff();
  writer.SetCompressorTypeToZLib();
  writer.SetCompressionLevel(1);
  writer.SetHeaderTypeToUInt64();
  writer.EncodeAppendedDataOff();
  replace_file(path, [&](const Path& temporary) {
    writer.SetFileName(temporary.c_str());
    if (writer.Write() == 0 || writer.GetErrorCode() != vtkErrorCode::NoError) {
      fail_to_write(path, vtkErrorCode::GetStringFromErrorCode(writer.GetErrorCode()));
    }
    // VTK does not check every write.
    const std::string ending = "</VTKFile>\n";
    std::string found(ending.size(), ' ');
    const auto length = static_cast<std::streamoff>(ending.size());
    std::ifstream(temporary, std::ios::binary).seekg(-length, std::ios::end).read(found.data(), length);
    if (found != ending) fail_to_write(path, "it was cut off; the disk may be full");
  });
}

}  // namespace viscolb::detail::study
