/* A QEMU plugin that prints how many instructions a single-threaded guest ran. Debian ships no
 * header for plugins, so the few functions used are declared here. */
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*translated)(uint64_t, void *));
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, void (*ran)(unsigned, void *), int flags,
                                          void *data);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*ended)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const void *block);

int qemu_plugin_version = 1;
static uint64_t total;

static void ran(unsigned, void *length) { total += (uintptr_t)length; }

static void translated(uint64_t, void *block)
{
    qemu_plugin_register_vcpu_tb_exec_cb(block, ran, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void ended(uint64_t, void *)
{
    printf("%" PRIu64 "\n", total);
    fflush(stdout);
}

int qemu_plugin_install(uint64_t id, const void *, int, char **)
{
    qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
    qemu_plugin_register_atexit_cb(id, ended, NULL);
    return 0;
}
