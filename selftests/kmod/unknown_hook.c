// SPDX-License-Identifier: GPL-2.0
/* A firewall that is not nftables: an untyped ingress hook that drops all that "wan"
 * receives.  Its private data is no pointer.
 */
#include <linux/module.h>
#include <linux/netfilter.h>
#include <linux/nsproxy.h>

static unsigned int drop(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return NF_DROP;
}

static struct nf_hook_ops ops = {
	.hook = drop, .pf = NFPROTO_NETDEV, .hooknum = NF_NETDEV_INGRESS, .priv = (void *)1,
};

static int __init hook_init(void)
{
	int err;

	ops.dev = dev_get_by_name(current->nsproxy->net_ns, "wan");
	if (!ops.dev)
		return -ENODEV;
	err = nf_register_net_hook(dev_net(ops.dev), &ops);
	if (err)
		dev_put(ops.dev);
	return err;
}

static void __exit hook_exit(void)
{
	nf_unregister_net_hook(dev_net(ops.dev), &ops);
	dev_put(ops.dev);
}

module_init(hook_init);
module_exit(hook_exit);
MODULE_DESCRIPTION("An ingress hook of no known type");
MODULE_LICENSE("GPL");
