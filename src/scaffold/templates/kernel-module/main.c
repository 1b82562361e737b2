#include <linux/module.h>

static int __init load(void)
{
	pr_info("@NAME@: loaded\n");
	return 0;
}
module_init(load);

static void __exit unload(void)
{
}
module_exit(unload);

MODULE_LICENSE("GPL");
