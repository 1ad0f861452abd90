ahpack_test(assess_test
  SOURCES assess_test.cc evidence_test.cc refined_test.cc tune_test.cc
  LIBRARIES ahpack::assess ahpack::reference ahpack::tune)
