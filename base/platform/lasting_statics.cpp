// Takes the place of __cxa_atexit in a library that is linked with scoria_resident, and so is never unloaded. Its
// static objects are then never destroyed, and a process can exit while the library's threads still use them.
extern "C" int __wrap___cxa_atexit(void (*)(void*), void*, void*) {
    return 0;
}
