/**
 * Runs small eBPF programs in the kernel, with no compiler and no libbpf. Write one with {@link
 * dev.inspect.capture.linux.ebpf.Assembler}, at offsets from {@link
 * dev.inspect.capture.linux.ebpf.KernelTypes}, and attach it through {@link
 * dev.inspect.capture.linux.ebpf.BpfObjects}. Nothing is pinned: the kernel removes it all when the
 * process ends, however it ends.
 */
@NullMarked
package dev.inspect.capture.linux.ebpf;

import org.jspecify.annotations.NullMarked;
