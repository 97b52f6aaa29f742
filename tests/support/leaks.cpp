// HDF5 1.10 loses some memory when one of its own checksums fails, which a test brings about on purpose.
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }
