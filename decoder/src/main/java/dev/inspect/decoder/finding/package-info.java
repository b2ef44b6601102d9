/**
 * Why a flow went wrong. Give a tracker {@link dev.inspect.decoder.finding.Diagnoses#monitor}, and
 * take the findings in {@link dev.inspect.decoder.finding.FindingListener}. Each kind of trouble is
 * one detector, listed in {@code Diagnosis}.
 */
@NullMarked
package dev.inspect.decoder.finding;

import org.jspecify.annotations.NullMarked;
