/**
 * Why a flow went wrong. Give a tracker {@link dev.inspect.decoder.finding.Diagnoses#monitor} and a
 * message decoder {@link dev.inspect.decoder.finding.Diagnoses#messages}, and take the findings in
 * a {@link dev.inspect.decoder.finding.FindingListener}. Each kind of trouble is one detector, made
 * by {@code Diagnosis}; {@code Code} says which causes explain which symptoms, and {@code
 * Neighbours} what other flows have shown.
 */
@NullMarked
package dev.inspect.decoder.finding;

import org.jspecify.annotations.NullMarked;
