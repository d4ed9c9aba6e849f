// ampl_lsp._grammar: hands the two languages to py-tree-sitter.
#include <Python.h>

typedef struct TSLanguage TSLanguage;

const TSLanguage *tree_sitter_ampl(void);
const TSLanguage *tree_sitter_ampl_data(void);

static PyObject *model(PyObject *self, PyObject *unused) {
  return PyCapsule_New((void *)tree_sitter_ampl(), "tree_sitter.Language", NULL);
}

static PyObject *data(PyObject *self, PyObject *unused) {
  return PyCapsule_New((void *)tree_sitter_ampl_data(), "tree_sitter.Language", NULL);
}

static PyMethodDef methods[] = {
    {"model", model, METH_NOARGS, "The language that starts in model mode."},
    {"data", data, METH_NOARGS, "The language that starts in data mode."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_grammar", NULL, -1, methods};

PyMODINIT_FUNC PyInit__grammar(void) { return PyModule_Create(&module); }
