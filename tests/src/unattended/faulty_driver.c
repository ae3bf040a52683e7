// A Vulkan driver that passes everything on to the real one in REAL_DRIVER, but fails the thread
// "gpu-1" while a file of the fault's name lies in the folder FAULTS:
//
//   lost     its device is lost for good, and no new one can be made
//   stalled  its submissions hang
//   refused  its windows give no picture
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TIMEOUT = 2, INITIALIZATION_FAILED = -3, DEVICE_LOST = -4 };

// None of the calls here has more than six arguments, and each of them fits a register.
#define PARAMETERS void *a, void *b, void *c, void *d, void *e, void *f
#define ARGUMENTS a, b, c, d, e, f
typedef int (*Call)(PARAMETERS);
typedef void *(*LookUp)(void *, const char *);

static Call submit, acquire, await, create_device, destroy_device;
static LookUp look_up_for_device;
static void *volatile lost;

static void *real(const char *name) {
    return dlsym(dlopen(getenv("REAL_DRIVER"), RTLD_NOW), name);
}

static int exists(const char *fault) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULTS"), fault);
    return access(path, F_OK) == 0;
}

static int strikes(const char *fault) {
    char thread[16];
    pthread_getname_np(pthread_self(), thread, sizeof thread);
    return strcmp(thread, "gpu-1") == 0 && exists(fault);
}

// A device and its queues begin with the same pointer.
static void *device_of(void *handle) { return *(void **)handle; }

static int faulty_submit(PARAMETERS) {
    while (strikes("stalled")) usleep(10000);
    if (strikes("lost")) lost = device_of(a);
    return device_of(a) == lost ? DEVICE_LOST : submit(ARGUMENTS);
}

static int faulty_await(PARAMETERS) { return device_of(a) == lost ? DEVICE_LOST : await(ARGUMENTS); }

static int faulty_acquire(PARAMETERS) {
    if (!strikes("refused")) return acquire(ARGUMENTS);
    sleep(1);
    return TIMEOUT;
}

static int faulty_create(PARAMETERS) { return exists("lost") ? INITIALIZATION_FAILED : create_device(ARGUMENTS); }

static int faulty_destroy(PARAMETERS) {
    if (a && device_of(a) == lost) lost = NULL;
    return destroy_device(ARGUMENTS);
}

static void *faulty_look_up(void *device, const char *name);

static void *wrapped(const char *name, void *found) {
#define WRAP(called, slot, wrapper) \
    if (found && strcmp(name, called) == 0) return slot = found, wrapper
    WRAP("vkQueueSubmit", submit, faulty_submit);
    WRAP("vkWaitSemaphores", await, faulty_await);
    WRAP("vkAcquireNextImageKHR", acquire, faulty_acquire);
    WRAP("vkCreateDevice", create_device, faulty_create);
    WRAP("vkDestroyDevice", destroy_device, faulty_destroy);
    WRAP("vkGetDeviceProcAddr", look_up_for_device, faulty_look_up);
    return found;
}

static void *faulty_look_up(void *device, const char *name) { return wrapped(name, look_up_for_device(device, name)); }

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    return wrapped(name, ((LookUp)real(__func__))(instance, name));
}

void *vk_icdGetPhysicalDeviceProcAddr(void *instance, const char *name) {
    return ((LookUp)real(__func__))(instance, name);
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    return ((int (*)(uint32_t *))real(__func__))(version);
}
