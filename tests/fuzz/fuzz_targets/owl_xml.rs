#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| surnia_fuzz::check_reader(surnia_xml::owl::read, bytes));
