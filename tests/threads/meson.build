# The evaluation's tests again, with the engine alone built for ThreadSanitizer.
if get_option('b_sanitize') != 'none' or not cc.has_link_argument('-fsanitize=thread')
  subdir_done()
endif

engine_sources = []
foreach source : core_sources
  if fs.name(fs.parent(source)) in ['base', 'graph', 'store']
    engine_sources += source
  endif
endforeach

wrapped = []
foreach function : ['g_mutex_lock', 'g_mutex_unlock', 'g_cond_wait', 'g_cond_wait_until', 'g_thread_new',
                    'g_thread_join', 'g_thread_pool_new', 'g_thread_pool_push']
  wrapped += '-Wl,--wrap=' + function
endforeach

program = executable('system-test-threads', '../graph/test-evaluation.c', '../support/toy-nodes.c', 'glib-order.c',
  engine_sources, c_args: ['-fsanitize=thread', '-O1', '-g1'], link_args: ['-fsanitize=thread', wrapped],
  dependencies: test_support, build_by_default: false)
thread_environment = test_environment
thread_environment.set('TSAN_OPTIONS', 'halt_on_error=1:suppressions=' + meson.current_source_dir() / 'libraries.supp')
# GCC 12's runtime cannot start in the wider random address space of newer kernels.
test('test-threads', find_program('setarch'), args: ['-R', program], suite: 'system', protocol: 'tap',
  env: thread_environment, timeout: 900)
